// Made-up papers and authors. An embedding says how much a paper is about sleep, memory and diet.
CREATE
  (naps:Paper {name: 'Naps and recall', embedding: [0.7, 0.7, 0.0]}),
  (waves:Paper {name: 'Slow waves', embedding: [0.9, 0.3, 0.0]}),
  (replay:Paper {name: 'Replay in the hippocampus', embedding: [0.3, 0.9, 0.0]}),
  (coffee:Paper {name: 'Coffee at night', embedding: [0.6, 0.0, 0.6]}),
  (fibre:Paper {name: 'Fibre and the gut', embedding: [0.0, 0.0, 1.0]}),
  (ito:Author {name: 'Ito'}), (okafor:Author {name: 'Okafor'}), (berg:Author {name: 'Berg'}),
  (ito)-[:WROTE]->(naps), (ito)-[:WROTE]->(waves), (okafor)-[:WROTE]->(replay), (okafor)-[:WROTE]->(fibre),
  (berg)-[:WROTE]->(coffee), (berg)-[:WROTE]->(fibre), (naps)-[:CITES]->(replay)
