Class Plain.Stamp Extends %SerialObject
{
Property By As %String [ Required ];
Property Count As %BigInt;
}
