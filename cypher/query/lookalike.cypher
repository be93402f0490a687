// What lookalike_search and lookalike_scan give of a node n.
{
  id: id(n), element_id: elementId(n), labels: labels(n), keys: [name IN $keys | n[name]], is_carrier: is_carrier,
  names: [name IN $names | n[name]], texts: [text IN {{texts}} | left(toStringOrNull(text), $longest_text)],
  degree: COUNT { (n)-[{{types}}]-() }
}
