Attribute VB_Name = "XlsolverBridge"
' Starts Python and talks to it, through xlwings' DLL on Windows and its AppleScript on a Mac.
' xlwings' own VBA is left out: it lets a workbook choose the interpreter, and puts the workbook's name on a command line.
Option Explicit
Option Private Module

' The build puts the installed version of xlwings in place of each 0.0.0.
#If Mac Then
    Private Const SCRIPT_NAME As String = "xlsolver-0.0.0.applescript"
#Else
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
    #If Win64 Then
        Private Const DLL_NAME As String = "xlwings64-0.0.0.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-0.0.0.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
    #Else
        Private Const DLL_NAME As String = "xlwings32-0.0.0.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-0.0.0.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
    #End If
    Private running As Object
    Private starts As Long
#End If

' -P keeps the current folder, which is often the workbook's, off the import path. -E does the same for PYTHONPATH.
Private Const FLAGS As String = " -E -P"
Private Const FAILURE As Long = 1000

Public Const CURE As String = "Open ""Check xlsolver"" in the Start menu, or run ""xlsolver doctor"" in a terminal: it says what to mend."
Public Const INSTALL_AGAIN As String = "Close Excel. Then double-click xlsolver's Install, or run ""xlsolver addin install"" in a terminal."

Private Function Setting(ByVal key As String) As String
    Dim sheet As Worksheet, row As Long
    Set sheet = ThisWorkbook.Worksheets("xlsolver.conf")
    For row = 1 To sheet.UsedRange.Rows.Count
        If sheet.Cells(row, 1).Value = key Then Setting = sheet.Cells(row, 2).Value
    Next
End Function

' A path may start with a variable, as in %LOCALAPPDATA%\xlsolver, so that one file serves every user.
Private Function Interpreter(ByVal key As String) As String
    Dim path As String, closing As Long
    path = Setting(key)
    If path = "" Then Err.Raise FAILURE, , "This copy of the add-in names no Python. " & INSTALL_AGAIN
    closing = InStr(2, path, "%")
    If Left$(path, 1) = "%" And closing > 0 Then path = Environ$(Mid$(path, 2, closing - 2)) & Mid$(path, closing + 1)
    Interpreter = path
End Function

' Four hexadecimal digits a character, so that no name can be taken for code.
Private Function Encoded(ByVal text As String) As String
    Dim digits As String, place As Long
    For place = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, place, 1))), 4)
    Next
    Encoded = "'" & digits & "'"
End Function

Private Function PressCommand(ByVal button As String) As String
    PressCommand = "import xlsolver.excel.entry as entry; entry.press(" & _
        Encoded(button) & ", " & Encoded(ActiveWorkbook.Name) & ", " & Encoded(ThisWorkbook.Name) & ")"
End Function

#If Mac Then

' This returns at once: Excel must be idle before Python can reach it.
Public Sub RunButton(ByVal button As String)
    Dim python As String, logFile As String
    python = "'" & Replace(Interpreter("INTERPRETER_MAC"), "'", "'\''") & "'" & FLAGS
    logFile = Environ$("HOME") & "/xlsolver.log"
    AppleScriptTask SCRIPT_NAME, "VbaHandler", "false|" & python & "|" & PressCommand(button) & "|||" & logFile
    Application.StatusBar = "xlsolver is starting. If this message stays, run ""xlsolver doctor"" in Terminal."
End Sub

#Else

Public Sub RunButton(ByVal button As String)
    Dim server As Object
    Set server = XLPy()
    server.SetAttr server.Module("xlwings._xlwindows"), "BOOK_CALLER", ActiveWorkbook
    ' Or Excel complains of waiting for another application. It turns alerts on again when the click ends in any way.
    Application.DisplayAlerts = False
    server.Exec "" & PressCommand(button)
    Application.DisplayAlerts = True
End Sub

' The DLL keeps one Python running for each command line, until Excel closes. It can take a dead one for alive, so each
' start has a command line of its own. xlsolver/excel/doctor/caller.py does the same.
Public Function XLPy() As Object
    Dim server As Variant, python As String, commandLine As String
    If Not IsAlive(running) Then
        python = Interpreter("INTERPRETER_WIN")
        LoadDll python
        starts = starts + 1
        commandLine = """" & python & """" & FLAGS & " -c ""import xlwings; xlwings.serve('$(CLSID)')"" " & starts
        If XLPyDLLActivateAuto(server, commandLine, 1) <> 0 Then Err.Raise FAILURE, , CStr(server)
        Set running = server
    End If
    Set XLPy = running
End Function

Private Function IsAlive(ByVal server As Object) As Boolean
    If server Is Nothing Then Exit Function
    On Error Resume Next
    IsAlive = server.Bool(True)
End Function

Private Sub LoadDll(ByVal python As String)
    Dim folder As Variant, path As String
    For Each folder In Array(Setting("DLL_FOLDER"), Above(python), Above(Above(python)))
        path = folder & "\" & DLL_NAME
        If folder <> "" Then
            If LoadLibraryW(StrPtr(path)) <> 0 Then Exit Sub
        End If
    Next
    Err.Raise FAILURE, , "The file " & DLL_NAME & " could not be loaded."
End Sub

Private Function Above(ByVal path As String) As String
    If InStr(path, "\") > 0 Then Above = Left$(path, InStrRev(path, "\") - 1)
End Function

#End If
