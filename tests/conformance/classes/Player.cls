/// Made by the cache-gen conformance suite.
Class CacheGenTest.Player Extends %Persistent
{

Property Name As %String;

Relationship Team As Team [ Cardinality = one, Inverse = Players, OnDelete = setnull ];

Index TeamIndex On Team;

}
