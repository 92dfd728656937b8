from lobsterbook.authoring.answer_keys import Key
from lobsterbook.authoring.answer_keys.today import lbspr, state_space, tags


def keys() -> dict[str, Key]:
    return tags.keys() | lbspr.keys() | state_space.keys()
