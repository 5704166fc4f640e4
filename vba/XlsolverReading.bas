Attribute VB_Name = "XlsolverReading"
' The jobs that read a workbook.
Option Explicit
Option Private Module

Public Sub ListSheets(ByVal book As Workbook)
    Dim sheet As Object
    For Each sheet In book.Sheets
        Record sheet.Name, Flag(TypeName(sheet) = "Worksheet"), Flag(sheet.ProtectContents)
    Next
End Sub

' The active cell comes first, since Excel spells a name's relative references as seen from there.
Public Sub ListNames(ByVal book As Workbook)
    Dim defined As Object, active As String
    active = "A1"
    If TypeName(Application.ActiveSheet) = "Worksheet" Then active = Application.ActiveCell.Address
    Record active
    For Each defined In book.Names
        Record defined.Name, MeaningOf(defined), Flag(Not defined.Visible)
    Next
End Sub

' Old workbooks hold damaged names that Excel cannot spell.
Private Function MeaningOf(ByVal defined As Object) As String
    MeaningOf = "=#REF!"
    On Error Resume Next
    MeaningOf = defined.RefersTo
End Function

Public Sub ListTables(ByVal book As Workbook)
    Dim sheet As Object, table As Object, column As Object, headers As String
    For Each sheet In book.Worksheets
        For Each table In sheet.ListObjects
            headers = ""
            For Each column In table.ListColumns
                headers = headers & Chr$(31) & column.Name
            Next
            Record table.Name, sheet.Name, table.Range.Address, Flag(table.ShowHeaders), Flag(table.ShowTotals), Mid$(headers, 2)
        Next
    Next
End Sub

Public Sub ListHiddenRows(ByVal sheet As Worksheet)
    Dim row As Long
    For row = 1 To sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
        If sheet.Rows(row).Hidden Then Record row
    Next
End Sub

' What .Value2 does not tell Python: which cells show a date, and on a Mac which hold an error.
' Gives a word for each, such as 7e2042 or 9y2030: the position, row by row from 0, and the error's number or the year.
Public Function Oddities(ByVal area As Object) As String
    Dim values As Variant, found() As String, count As Long, row As Long, column As Long, across As Long
    values = ShownValues(area)
    If Not IsArray(values) Then
        If VarType(values) = vbError Or VarType(values) = vbDate Then Oddities = Oddity(0, values)
        Exit Function
    End If
    ReDim found(0 To 15)
    across = UBound(values, 2)
    For row = 1 To UBound(values, 1)
        For column = 1 To across
            Select Case VarType(values(row, column))
                Case vbError, vbDate
                    If count > UBound(found) Then ReDim Preserve found(0 To 2 * count)
                    found(count) = Oddity((row - 1) * across + column - 1, values(row, column))
                    count = count + 1
            End Select
        Next
    Next
    Oddities = Join(found, "")
End Function

Private Function Oddity(ByVal position As Long, value As Variant) As String
    If VarType(value) = vbError Then Oddity = position & "e" & CLng(value) & " " Else Oddity = position & "y" & Year(value) & " "
End Function

' .Value overflows where a number is too large for its cell's date or currency format.
Private Function ShownValues(ByVal area As Object) As Variant
    On Error GoTo Overflowed
    ShownValues = area.Value
    Exit Function
Overflowed:
    ShownValues = area.Value2
End Function

' Merged cells, or the cells of array and spilled formulas. A group may be listed more than once.
Public Sub ListGroups(ByVal kind As String, ByVal sheet As Worksheet)
    Dim used As Range
    Set used = sheet.UsedRange
    Halve kind, sheet, used.Row, used.Column, used.Row + used.Rows.Count - 1, used.Column + used.Columns.Count - 1
End Sub

Private Sub Halve(ByVal kind As String, ByVal sheet As Worksheet, ByVal top As Long, ByVal first As Long, ByVal bottom As Long, ByVal last As Long)
    Dim group As Range
    If Not HoldsGroup(kind, sheet.Range(sheet.Cells(top, first), sheet.Cells(bottom, last))) Then Exit Sub
    If HoldsGroup(kind, sheet.Cells(top, first)) Then
        Set group = GroupOf(kind, sheet.Cells(top, first))
        If group.Row + group.Rows.Count > bottom And group.Column + group.Columns.Count > last Then
            Record group.Address
            Exit Sub
        End If
    End If
    If bottom - top >= last - first Then
        Halve kind, sheet, top, first, (top + bottom) \ 2, last
        Halve kind, sheet, (top + bottom) \ 2 + 1, first, bottom, last
    Else
        Halve kind, sheet, top, first, bottom, (first + last) \ 2
        Halve kind, sheet, top, (first + last) \ 2 + 1, bottom, last
    End If
End Sub

' An Excel without spilled formulas lacks some of these properties. Hence the type Object, and the errors passed over.
Private Function HoldsGroup(ByVal kind As String, ByVal area As Object) As Boolean
    Dim modern As Boolean
    If kind = "merged" Then
        HoldsGroup = AnyTrue(area.MergeCells)
        Exit Function
    End If
    On Error Resume Next
    modern = AnyTrue(area.HasSpill) Or AnyTrue(area.SavedAsArray)
    On Error GoTo 0
    HoldsGroup = modern Or AnyTrue(area.HasArray)
End Function

Private Function GroupOf(ByVal kind As String, ByVal cell As Object) As Range
    If kind = "merged" Then
        Set GroupOf = cell.MergeArea
    ElseIf cell.HasArray Then
        Set GroupOf = cell.CurrentArray
    ElseIf cell.HasSpill Then
        Set GroupOf = cell.SpillParent.SpillingToRange
    Else
        Set GroupOf = cell
    End If
End Function
