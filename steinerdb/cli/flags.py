"""The flags that commands share."""

from pathlib import Path
from typing import Annotated

import typer

NAME_HELP = "A key, Label:property=value, or an element id."
WEIGHT_AS_HELP = "cost; strength, which costs 1/w; or confidence, which costs -ln w."
Timeout = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop with the best so far.")]
MaxArcs = Annotated[int | None, typer.Option(metavar="N", help="Read no more arcs than this.")]
Properties = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="A property to show, or all. May be repeated.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Also save the answer: .json, .csv, .graphml, .dot, .cypher or .html."
    ),
]
OnUnresolved = Annotated[str, typer.Option(help="error or skip, for a name that fits no single node.")]
AllowScan = Annotated[bool, typer.Option("--allow-scan", help="Look names and words up even among millions of nodes.")]
Avoid = Annotated[
    list[str] | None, typer.Option("--avoid", "--avoid-node", metavar="NAME", help="A node to avoid. May be repeated.")
]
AvoidLabel = Annotated[list[str] | None, typer.Option(metavar="LABEL", help="A label to avoid. May be repeated.")]
AvoidType = Annotated[list[str] | None, typer.Option(metavar="TYPE", help="A type to avoid. May be repeated.")]
NodeWhere = Annotated[str | None, typer.Option(metavar="CYPHER", help="A condition on each node n that is passed.")]
RelationshipWhere = Annotated[str | None, typer.Option(metavar="CYPHER", help="A condition on each relationship r.")]
MaxDegree = Annotated[int | None, typer.Option(metavar="N", help="Pass no node with more relationships.")]
HubPenalty = Annotated[float, typer.Option(help="Charge this times log2 of its degree for each node passed.")]
