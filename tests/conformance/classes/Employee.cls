/// Made by the cache-gen conformance suite.
Class CacheGenTest.Employee Extends Person
{

Property Salary As %Integer;

Relationship Company As Company [ Cardinality = one, Inverse = Staff ];

Relationship Department As Department [ Cardinality = one, Inverse = Staff ];

Index CompanyIndex On Company;

Index DepartmentIndex On Department;

Method Describe() As %String
{
    Quit "employee " _ ..Name
}

/// Changes the company in memory only. Walking both sides leaves a cycle that the client never saw.
Method RenameCompany(name As %String)
{
    Do ..Company.Staff.GetAt(1)
    Set ..Company.Name = name
    Quit
}

}
