Class Plain.Tree Extends %SerialObject
{
Property Kind As %String [ InitialExpression = "oak", ReadOnly ];
Property Twigs As list Of Twig;
}
