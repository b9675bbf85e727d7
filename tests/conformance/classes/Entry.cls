/// Made by the cache-gen conformance suite. Saving one saves a node that it has no reference to.
Class CacheGenTest.Entry Extends %Persistent
{

Property NodeId As %String;

Property Stamp As %String;

Property Amounts As list Of %Integer;

Method %OnAfterSave(insert As %Boolean) As %Status [ Private, ServerOnly = 1 ]
{
    If ..NodeId = "" Quit $$$OK
    Set node = ##class(CacheGenTest.Node).%OpenId(..NodeId)
    If '$ISOBJECT(node) Quit $$$ERROR($$$GeneralError, "no such node")
    Set before = node.Stamp, node.Stamp = ..Stamp
    Set saved = node.%Save()
    If $$$ISERR(saved) Set node.Stamp = before
    Quit saved
}

}
