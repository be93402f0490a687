// A made-up bank, for the first recipe.
CREATE (country:Country {name: 'Norway'}), (shop:Merchant {name: 'Supermarket'})
WITH country, shop UNWIND range(1, 60) AS number
CREATE (account:Account {number: number, flagged: number IN [3, 11, 24, 38, 52]})-[:HELD_IN]->(country)
CREATE (account)-[:PAID {amount: 40 + number, date: date('2025-03-01')}]->(shop)
WITH collect(account) AS accounts
CREATE (phone:Phone {name: 'phone 7'}), (flat:Address {name: 'flat 12'})
CREATE (north:Exchange {name: 'North Exchange'}), (south:Exchange {name: 'South Exchange'})
FOREACH (number IN [3, 11] | FOREACH (account IN [accounts[number - 1]] | CREATE (account)-[:USES]->(phone)))
FOREACH (number IN [24, 38] | FOREACH (account IN [accounts[number - 1]] | CREATE (account)-[:REGISTERED_AT]->(flat)))
WITH accounts + [north, south] AS parties  // so the exchanges are 61 and 62
UNWIND [
  // payer, payee, amount, day in March
  [3, 17, 9900, 3], [3, 17, 9800, 11], [3, 17, 9700, 12], [3, 17, 9600, 13], [3, 17, 9500, 14],
  [17, 38, 9000, 10], [38, 52, 8800, 15], [52, 61, 8500, 16], [38, 62, 2000, 17],
  [3, 52, 15, 2],                        // too small to matter
  [52, 3, 1200, 20],                     // the wrong way
  [3, 45, 5000, 18], [45, 52, 5000, 4]   // 45 paid before it was paid
] AS payment
WITH parties[payment[0] - 1] AS payer, parties[payment[1] - 1] AS payee, payment
CREATE (payer)-[:PAID {amount: payment[2], date: date({year: 2025, month: 3, day: payment[3]})}]->(payee)
