"""The engine: it journals every input and runs it as one step, in time order.

It knows no market. What a document, a command or a deadline means is given to it as `Handlers`.
"""
