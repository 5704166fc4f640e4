Attribute VB_Name = "XlsolverFormulas"
' What every cell function shares. The other end is xlsolver/excel/formulas.py.
Option Explicit
Option Private Module

Private Const MOST_CELLS As Long = 5000000
Private Const SECONDS_BETWEEN_STARTS As Long = 10

Private failedAt As Date

' An argument as Array(sheet, address, values, oddities), or Empty if it was left out.
Public Function Packed(Optional argument As Variant) As Variant
    Dim area As Object, values As Variant, odd As String
    If IsMissing(argument) Then Exit Function
    If TypeName(argument) <> "Range" Then
        Packed = Array("", "", argument, "")
        Exit Function
    End If
    Set area = argument
    ' Python refuses any other range by its address alone.
    If area.Areas.Count = 1 And CDbl(area.Rows.Count) * area.Columns.Count <= MOST_CELLS Then
        values = area.Value2
        odd = Oddities(area)
    End If
    Packed = Array(area.Worksheet.Name, area.Address, values, odd)
End Function

' #NAME? says that Python is out of reach, as it does where the add-in is absent.
Public Function Answer(ByVal functionName As String, ByVal explains As Boolean, arguments As Variant) As Variant
    Dim server As Object, reason As String
#If Mac Then
    reason = "The formulas of xlsolver need Excel for Windows. On a Mac, use the Solve button."
#Else
    If IsInFunctionWizard() Then
        Answer = CVErr(xlErrNA)
        Exit Function
    End If
    reason = "Excel could not run Python. " & CURE
    On Error GoTo Failed
    ' A start that fails takes seconds, and a sheet may hold hundreds of formulas.
    If Abs(Now - failedAt) * 86400 >= SECONDS_BETWEEN_STARTS Then
        Set server = XLPy()
        Answer = Unpacked(server.CallUDF("xlsolver.excel.entry", "cell", Array(functionName, arguments)))
        Exit Function
    End If
    GoTo Unanswered
Failed:
    If server Is Nothing Then failedAt = Now
Unanswered:
#End If
    If explains Then Answer = reason Else Answer = CVErr(xlErrName)
End Function

' The wizard calculates at each keystroke. Excel's one sign of it is that the old toolbar's New button is greyed out.
Private Function IsInFunctionWizard() As Boolean
    On Error Resume Next
    IsInFunctionWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

' The reply is a height, a width, and the values row by row. A whole-number type stands for an error.
Private Function Unpacked(reply As Variant) As Variant
    Dim grid() As Variant, value As Variant, row As Long, column As Long, place As Long
    ReDim grid(1 To reply(0), 1 To reply(1))
    place = 2
    For row = 1 To reply(0)
        For column = 1 To reply(1)
            value = reply(place)
            If VarType(value) = vbLong Or VarType(value) = vbInteger Then value = CVErr(value)
            grid(row, column) = value
            place = place + 1
        Next
    Next
    If place = 3 Then Unpacked = value Else Unpacked = grid
End Function

Public Sub Describe(ByVal functionName As String, ByVal help As String, argumentHelp As Variant)
#If Mac Then
    ' ArgumentDescriptions does not compile here. Nor would "Not Mac" keep it out: Mac is 1, and Not 1 is true.
#Else
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=help, _
        Category:="xlsolver", ArgumentDescriptions:=argumentHelp
#End If
End Sub
