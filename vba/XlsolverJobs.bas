Attribute VB_Name = "XlsolverJobs"
' Small jobs that Python asks of Excel, where xlwings has no call for them or its calls depend on the user's language.
' VBA is the same on Windows and a Mac, and always speaks English. The other end is xlsolver/excel/host.py.
Option Explicit
Option Private Module

Private records() As String
Private recordCount As Long
Private lastReply As String

' Takes and returns text alone. The reply is its length, a colon and its records; or "!" and what went wrong.
Public Function XlsolverJob(ByVal job As String, ByVal bookName As String, ByVal sheetName As String, ParamArray more() As Variant) As String
    Dim book As Workbook, sheet As Object, given As Variant
    If IsCalledFromCell() Then Exit Function
    On Error GoTo Failed
    given = more
    If job = "rest" Then
        XlsolverJob = Mid$(lastReply, Val(given(0)) + 1)
        Exit Function
    End If
    ReDim records(0 To 63)
    recordCount = 0
    Set book = Workbooks(bookName)
    If sheetName <> "" Then Set sheet = book.Sheets(sheetName)
    Dispatch job, book, sheet, given
    lastReply = Join(records, "")
    XlsolverJob = Len(lastReply) & ":" & lastReply
    Exit Function
Failed:
    XlsolverJob = "!" & Err.Description
End Function

Private Function IsCalledFromCell() As Boolean
    On Error Resume Next
    IsCalledFromCell = (TypeName(Application.Caller) = "Range")
End Function

Private Sub Dispatch(ByVal job As String, ByVal book As Workbook, ByVal sheet As Object, given As Variant)
    Select Case job
        Case "book": Record Flag(book.Date1904), Flag(book.ProtectStructure), book.ActiveSheet.Name
        Case "sheets": ListSheets book
        Case "names": ListNames book
        Case "tables": ListTables book
        Case "used": Record sheet.UsedRange.Address
        Case "filled": Record Flag(Application.WorksheetFunction.CountA(sheet.Range(given(0))) > 0)
        Case "oddities": Record Oddities(sheet.Range(given(0)))
        Case "merged", "arrays": ListGroups job, sheet
        Case "hidden rows": ListHiddenRows sheet
        Case "hides formulas": Record Flag(sheet.ProtectContents And AnyTrue(sheet.UsedRange.FormulaHidden))
        Case "locked": Record Flag(AnyTrue(sheet.Range(given(0)).Locked))
        Case "selection": RecordRange book, Application.Selection
        Case "define": DefineName book, sheet, given(0), given(1), given(2) = "1"
        Case "recalculate": sheet.Range(given(0)).Calculate
        Case "save copy": book.SaveCopyAs given(0)
        Case "show": ShowSheet book, sheet
        Case "blank": BlankSheet book, given(0)
        Case "style": ApplyStyle sheet.Range(given(0)), given
        Case "width": sheet.Range(given(0)).EntireColumn.ColumnWidth = Val(given(1))
        Case "height": sheet.Range(given(0)).EntireRow.RowHeight = Val(given(1))
        Case "merge": MergeEach sheet.Range(given(0))
        Case "choices": OfferChoices sheet.Range(given(0)), given(1)
        Case "gridlines": HideGridlines book, sheet
        Case "print": SetUpPrinting sheet, given(0) = "1", given(1) = "1"
        Case "chart": AddChart sheet, sheet.Range(given(0)), Val(given(1)), Val(given(2))
        Case "series": AddSeries sheet, given
        Case "title": TitleChart sheet, given(0), Val(given(1)), given(2) = "1"
        Case "axis": DressAxis sheet, given
        Case "ask range": AskRange book, given(0), given(1)
        Case "ask number": AskNumber given(0), Val(given(1))
        Case "ask text": Record InputBox(given(0), "xlsolver", given(1))
        Case Else: Err.Raise 1000, , "The add-in is older than the rest of xlsolver. " & INSTALL_AGAIN
    End Select
End Sub

Public Sub Record(ParamArray fields() As Variant)
    Dim text As String, place As Long
    For place = 0 To UBound(fields)
        text = text & fields(place) & Chr$(31)
    Next
    If recordCount > UBound(records) Then ReDim Preserve records(0 To 2 * recordCount)
    records(recordCount) = text & Chr$(30)
    recordCount = recordCount + 1
End Sub

' As text, True would be Wahr in a German Excel.
Public Function Flag(ByVal holds As Boolean) As String
    If holds Then Flag = "1"
End Function

' A property of several cells is Null where they differ.
Public Function AnyTrue(ByVal holds As Variant) As Boolean
    If IsNull(holds) Then AnyTrue = True Else AnyTrue = holds
End Function

Public Sub RecordRange(ByVal book As Workbook, ByVal chosen As Object)
    If TypeName(chosen) <> "Range" Then Exit Sub
    Record chosen.Worksheet.Name, chosen.Address, Flag(chosen.Worksheet.Parent.Name = book.Name)
End Sub

Private Sub AskRange(ByVal book As Workbook, ByVal prompt As String, ByVal suggested As String)
    Dim chosen As Object
    ' Cancel returns False, which is no object.
    On Error Resume Next
    Set chosen = Application.InputBox(prompt, "xlsolver", suggested, Type:=8)
    On Error GoTo 0
    If Not chosen Is Nothing Then RecordRange book, chosen
End Sub

Private Sub AskNumber(ByVal prompt As String, ByVal suggested As Double)
    Dim typed As Variant
    typed = Application.InputBox(prompt, "xlsolver", suggested, Type:=1)
    If VarType(typed) <> vbBoolean Then Record Str$(typed)
End Sub

Private Sub DefineName(ByVal book As Workbook, ByVal sheet As Object, ByVal label As String, ByVal formula As String, ByVal hidden As Boolean)
    If sheet Is Nothing Then book.Names.Add label, formula, Not hidden Else sheet.Names.Add label, formula, Not hidden
End Sub

Private Sub ShowSheet(ByVal book As Workbook, ByVal sheet As Object)
    If sheet.Visible <> xlSheetVisible Then Exit Sub
    book.Activate
    sheet.Activate
End Sub
