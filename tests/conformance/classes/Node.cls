/// Made by the cache-gen conformance suite. It has one of each thing that an edit can hide in.
Class CacheGenTest.Node Extends %Persistent
{

Property Label As %String;

Property Name As %String;

Property Code As %String;

Property Weight As %Integer(MINVAL = 0);

Property Email As %String;

/// Written when an Entry is saved.
Property Stamp As %String;

Property Home As Address;

Property Places As list Of Address;

Property Tags As list Of %String;

Property Friend As Node;

Property Friends As list Of Node;

Property Notes As %Stream.GlobalCharacter;

Relationship Up As Node [ Cardinality = one, Inverse = Down ];

Relationship Down As Node [ Cardinality = many, Inverse = Up ];

Index CodeKey On Code [ Unique ];

Index UpIndex On Up;

/// Throws, since an assignment ignores the status that a setter returns. One address rolls everything back.
Method EmailSet(value As %String) As %Status
{
    If value = "roll@back" TRollback
    If (value '= "") && (value '[ "@") Throw ##class(%Exception.General).%New("not an address")
    Set i%Email = value
    Quit $$$OK
}

/// Changes the object in memory only, and gives the name that it had.
Method Rename(name As %String) As %String
{
    Set before = ..Name, ..Name = name
    Quit before
}

Method Sign(text As %String)
{
    Do ..Notes.Write(text)
    Quit
}

/// Takes every embedded object away.
Method Rebuild(city As %String)
{
    Set ..Home = ##class(CacheGenTest.Address).%New()
    Set ..Home.City = city
    Do ..Places.Clear()
    Quit
}

Method Store() As %Status
{
    Quit ..%Save()
}

/// Changes the object in memory only, where the caller does not see it.
ClassMethod RenameId(id As %String, name As %String)
{
    Set node = ..%OpenId(id), node.Name = name
    Quit
}

ClassMethod StoreId(id As %String) As %Status
{
    Set node = ..%OpenId(id)
    If '$ISOBJECT(node) Quit $$$ERROR($$$GeneralError, "no such node")
    Quit node.%Save()
}

}
