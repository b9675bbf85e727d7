/// Installed by cache-gen. The page that a client posts its login to, before it opens CacheGen.Socket.
/// Its last three methods are the ways in from the superserver.
Class CacheGen.Login Extends %CSP.Page
{

Parameter CONTENTTYPE = "text/plain";

ClassMethod OnPage() As %Status
{
    Set verdict = ..Verdict()
    If '..Admits(verdict), '..AsksForForm() Set %session.EndSession = 1
    Write verdict
    Quit $$$OK
}

/// Who the caller is, or why they may not use the bridge.
ClassMethod Verdict() As %String
{
    // Browsers always send Origin, so a web page cannot ride on a user's session.
    If %request.GetCgiEnv("HTTP_ORIGIN") '= "" Quit "cache-gen:refused:origin"
    Quit ..UserVerdict()
}

ClassMethod UserVerdict() As %String
{
    // A minimal-security installation gives UnknownUser every right.
    If ..IsAnonymous() Quit "cache-gen:refused:anonymous"
    If '$SYSTEM.Security.Check("CacheGenBridge", "USE") Quit "cache-gen:refused:resource"
    Quit "cache-gen:user:" _ $$escape^CacheGenBridge($USERNAME)
}

/// With several security domains, $USERNAME is name@domain.
ClassMethod IsAnonymous() As %Boolean
{
    Quit ($USERNAME = "") || ($ZCONVERT($PIECE($USERNAME, "@"), "L") = "unknownuser")
}

/// Whether the client is about to log in on this session. Ending it would cost a second licence unit.
ClassMethod AsksForForm() As %Boolean
{
    Quit (%request.Method = "GET") && ($DATA(%request.Data("form")) > 0)
}

ClassMethod Admits(verdict As %String) As %Boolean
{
    Quit $PIECE(verdict, ":", 2) = "user"
}

/// With Exchange, the superserver's way to the routine. From IRIS 2024.1 it runs only methods for a client.
ClassMethod Hello() As %String
{
    Quit $$hello^CacheGenBridge()
}

ClassMethod Exchange(piece As %String) As %String
{
    Quit $$exchange^CacheGenBridge(piece)
}

/// The way to the routine through SQL, as the function CacheGen.Login_Bridge. It can run any code, so EXECUTE is not enough.
ClassMethod Bridge(request As %String(MAXLEN=510000) = "") As %String(MAXLEN=510000) [ SqlProc ]
{
    Set reply = ..UserVerdict()
    If '..Admits(reply) Quit reply
    Set socket = $IO, home = $ZNSPACE
    // The connection is in ODBC mode, which class queries would follow.
    Set mode = $SYSTEM.SQL.GetSelectMode()
    Try {
        Do $SYSTEM.SQL.SetSelectMode(0)
        Set reply = $$numbered^CacheGenBridge(request)
    } Catch error {
        Set reply = "cache-gen:failed:" _ error.Name _ " " _ error.Location
        // The routine may have stopped on the null device, where the server's own reply would be lost.
        If $ZNSPACE '= home Set $ZNSPACE = home
        If $IO '= socket {
            Do ##class(%Device).ReDirectIO(0)
            Use socket
        }
    }
    Do $SYSTEM.SQL.SetSelectMode(mode)
    Quit reply
}

}
