"""Running code of our own in the kernel that nbval keeps for a notebook."""


def printed_by(code, item, **options):
    """Run `code` in the kernel of the test `item`'s notebook, and return what it prints."""
    messages = []
    reply = item.parent.kernel.kc.execute_interactive(
        code, output_hook=messages.append, timeout=300, **options
    )
    assert reply["content"]["status"] == "ok", reply["content"]
    return "".join(x["content"]["text"] for x in messages if x["msg_type"] == "stream")
