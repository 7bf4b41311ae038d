"""The checks. Each takes the world and its new documents, and yields a text for each violation."""

from tests.simulation.checks import conditions, faults, limits, profit, promises, punctual, standing

# These see the documents of one instant, with the record as it was then.
ON_DOCUMENTS = [
    conditions.flows,
    conditions.transfers,
    conditions.awards,
    faults.stamps,
    limits.flows,
    promises.schedules,
    promises.bids,
    standing.nominations,
    standing.bids,
]
# These see all documents since the last move, and may ask the office how things stand now.
AFTER_EACH_MOVE = [profit.after_move, punctual.after_move]
