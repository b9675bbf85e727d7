Class Plain.Twig Extends %SerialObject
{
Property Size As %BigInt;
Property Trees As array Of Tree;
}
