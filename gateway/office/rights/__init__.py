"""Rights: awarding them, what a holder may use of them, and the documents that state them."""
