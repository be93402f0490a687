// The most heap that the server may take, in bytes.
CALL dbms.queryJmx('java.lang:type=Memory') YIELD attributes
RETURN max(attributes.HeapMemoryUsage.value.properties.max) AS bytes
