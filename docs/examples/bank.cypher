// A made-up bank, for the first recipe.
CREATE (country:Country {name: 'Norway'}), (shop:Merchant {name: 'Supermarket'})
WITH country, shop UNWIND range(1, 60) AS number
CREATE (country)<-[:HELD_IN]-(account:Account {number: number, flagged: number IN [3, 11, 24, 38, 52]})-[:PAID]->(shop)
WITH collect(account) AS accounts
CREATE (phone:Phone {name: 'phone 7'}), (flat:Address {name: 'flat 12'})
FOREACH (account IN [accounts[2], accounts[10], accounts[16]] | CREATE (account)-[:USES]->(phone))
FOREACH (account IN [accounts[23], accounts[37], accounts[16]] | CREATE (account)-[:REGISTERED_AT]->(flat))
WITH accounts[37] AS payer, accounts[51] AS payee
CREATE (payer)-[:PAID]->(payee)
