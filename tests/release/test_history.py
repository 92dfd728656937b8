import subprocess

import pytest

from tests.release import history


def test_a_shallow_clone_or_none_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "ROOT", tmp_path)
    with pytest.raises(RuntimeError, match="no git history"):
        history.git("--version")
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    assert history.git("--version").startswith(b"git version")
    (tmp_path / ".git" / "shallow").touch()  # which is how git marks one
    with pytest.raises(RuntimeError, match="--unshallow"):
        history.git("--version")
