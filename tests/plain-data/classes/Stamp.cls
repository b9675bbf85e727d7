Class Plain.Stamp Extends %SerialObject
{
Property By As %String [ Required ];
Property Count As %BigInt;

Property Marks As array Of %String;

Property Lines As list Of %String;
}
