Attribute VB_Name = "XlsolverRibbon"
' What Excel itself calls. Every button of customUI.xml calls XlsolverButton.
' Its tag is its key in xlsolver/excel/buttons.py.
Option Explicit

' Excel takes help for the function wizard only while a workbook is showing, so this may have to wait for one.
Public Sub Auto_Open()
#If Mac Then
    ' A Mac has no formulas to describe.
#Else
    On Error Resume Next
    If ActiveWorkbook Is Nothing Then
        Application.OnTime Now + TimeSerial(0, 0, 2), "'" & ThisWorkbook.Name & "'!Auto_Open"
    Else
        DescribeFunctions
        ThisWorkbook.Saved = True
    End If
#End If
End Sub

Public Sub XlsolverButton(control As IRibbonControl)
    XlsolverPress control.Tag
End Sub

Public Sub XlsolverPress(ByVal button As String)
    Dim calculation As Long, events As Boolean, reason As String
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first. If one is open in Protected View, click Enable Editing.", vbExclamation, "xlsolver"
        Exit Sub
    End If
    calculation = Application.Calculation
    events = Application.EnableEvents
    On Error GoTo Failed
    RunButton button
    Exit Sub
Failed:
    ' Python restores these itself, unless it was ended half way. Only a traceback's first line is fit to show.
    reason = Split(Err.Description & vbLf, vbLf)(0)
    Application.ScreenUpdating = True
    Application.StatusBar = False
    Application.EnableEvents = events
    Application.Calculation = calculation
    MsgBox "Excel could not run Python. " & CURE & vbLf & vbLf & Replace(reason, "Traceback (most recent call last):", ""), _
        vbExclamation, "xlsolver"
End Sub
