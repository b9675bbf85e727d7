Class Shop.Label Extends %SerialObject
{

Property Text As %String;

}
