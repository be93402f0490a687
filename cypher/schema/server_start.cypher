// When the server's process began. SHOW DATABASES has a start time too, but a restart does not change it.
CALL dbms.queryJmx('java.lang:type=Runtime') YIELD attributes
RETURN max(attributes.StartTime.value) AS start
