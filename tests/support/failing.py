"""A fault in the office's own code, on one border."""

from gateway.office.handlers import HANDLERS


def break_deadlines(patch, border):
    """Until `patch.undo()`, each deadline of this border does all its work and then raises."""

    def broken(handler):
        def handle(step, deadline):
            handler(step, deadline)
            if deadline.border == border:
                raise ZeroDivisionError

        return handle

    for event, handler in list(HANDLERS.deadlines.items()):
        patch.setitem(HANDLERS.deadlines, event, broken(handler))
