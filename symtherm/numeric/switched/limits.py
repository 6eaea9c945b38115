"""What counts as holding a set point, and as chatter, in both methods."""

#: In K: a mass this near to its set point is on it.
ON_SET_POINT = 1e-7

#: A switch chatters if it switches this many times with less than this many seconds between them.
BURST = 200
SHORTEST_MEAN = 2.0
