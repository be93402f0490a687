// For each page of $stretches, a digest of the relationships that leave it. index/survey.py has the reasons.
UNWIND $stretches AS stretch
UNWIND range(stretch[0], stretch[1]) AS i
MATCH (n{{labels}})-[r{{types}}]->(m{{neighbour_labels}}) WHERE id(n) = i
WITH i / $page AS page, sum(cos(i * $tail_pitch + id(m) * $head_pitch){{of_weight}}) AS digest
RETURN collect([page, digest]) AS pages
