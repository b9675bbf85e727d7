/// Made by the cache-gen conformance suite. Its relationship has the same name as Company's.
Class CacheGenTest.Department Extends %Persistent
{

Property Name As %String;

Relationship Staff As Employee [ Cardinality = many, Inverse = Department ];

}
