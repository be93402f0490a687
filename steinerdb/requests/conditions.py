"""The types of `where` and `parameters`."""

from typing import Any

from steinerdb.requests.kinds import SHORT_LIST, Text, list_of, mapping_of

WHERE = list_of(Any, SHORT_LIST)
PARAMETERS = mapping_of(Text, Any, SHORT_LIST)
