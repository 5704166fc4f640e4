Attribute VB_Name = "XlsolverRibbon"
' Every button of customUI.xml calls XlsolverButton. Its tag is its key in xlsolver/excel/buttons.py.
Option Explicit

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
