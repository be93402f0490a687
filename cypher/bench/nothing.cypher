// The floor of a round trip.
RETURN 1 AS nothing
