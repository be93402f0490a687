// The index that finds a word's carriers. Its analyser splits words as steinerdb does, and drops none.
CREATE FULLTEXT INDEX {{index}} IF NOT EXISTS FOR (n{{label}}) ON EACH [{{texts}}]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'standard-no-stop-words', `fulltext.eventually_consistent`: false}}
