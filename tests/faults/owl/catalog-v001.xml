<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="http://e.org/core" uri="core.ttl"/></catalog>
