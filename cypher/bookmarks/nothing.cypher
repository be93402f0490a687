// Takes the server no time, but for the wait on a bookmark.
RETURN 1 AS nothing
