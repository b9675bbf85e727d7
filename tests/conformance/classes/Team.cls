/// Made by the cache-gen conformance suite.
Class CacheGenTest.Team Extends %Persistent
{

Property Code As %String;

Property Name As %String;

Relationship Players As Player [ Cardinality = many, Inverse = Team ];

Index CodeKey On Code [ IdKey ];

}
