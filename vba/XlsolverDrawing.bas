Attribute VB_Name = "XlsolverDrawing"
' The jobs that draw a report or a template. xlsolver/excel/drawing.py gives each list of `given` in the same order.
Option Explicit
Option Private Module

' A sheet that exists is emptied and kept, since formulas elsewhere may refer to it.
Public Sub BlankSheet(ByVal book As Workbook, ByVal title As String)
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If sheet.Name = title Then
            sheet.AutoFilterMode = False
            sheet.UsedRange.EntireRow.Hidden = False
            sheet.UsedRange.EntireRow.UseStandardHeight = True
            sheet.Cells.UnMerge
            sheet.Cells.Clear
            If sheet.ChartObjects.Count > 0 Then sheet.ChartObjects.Delete
            Exit Sub
        End If
    Next
    Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count), Count:=1)
    sheet.Name = title
End Sub

' given: address, number format, font, size, colour, bold, italic, fill, alignment, wrap, indent, colour of the rule
Public Sub ApplyStyle(ByVal area As Range, given As Variant)
    Dim part As Range
    area.NumberFormat = given(1)
    area.VerticalAlignment = xlCenter
    With area.Font
        .Name = given(2)
        .Size = Val(given(3))
        .Color = Val(given(4))
        .Bold = (given(5) = "1")
        .Italic = (given(6) = "1")
    End With
    If given(7) <> "" Then area.Interior.Color = Val(given(7))
    If given(8) <> "" Then area.HorizontalAlignment = Val(given(8))
    If given(9) = "1" Then area.WrapText = True
    If given(10) <> "0" Then area.IndentLevel = Val(given(10))
    If given(11) = "" Then Exit Sub
    For Each part In area.Areas
        DrawRule part.Borders(xlEdgeBottom), Val(given(11))
        If part.Rows.Count > 1 Then DrawRule part.Borders(xlInsideHorizontal), Val(given(11))
    Next
End Sub

Private Sub DrawRule(ByVal edge As Border, ByVal colour As Long)
    edge.LineStyle = xlContinuous
    edge.Color = colour
End Sub

Public Sub MergeEach(ByVal area As Range)
    Dim part As Range
    For Each part In area.Areas
        part.Merge True
    Next
End Sub

' The list suggests and does not insist, since the readers know more spellings.
Public Sub OfferChoices(ByVal area As Range, ByVal choices As String)
    area.Validation.Delete
    area.Validation.Add Type:=xlValidateList, Formula1:=choices
    area.Validation.ShowError = False
End Sub

' Gridlines belong to a window, and to the sheet that it is showing.
Public Sub HideGridlines(ByVal book As Workbook, ByVal sheet As Worksheet)
    If sheet.Visible <> xlSheetVisible Then Exit Sub
    book.Activate
    sheet.Activate
    ActiveWindow.DisplayGridlines = False
End Sub

Public Sub SetUpPrinting(ByVal sheet As Worksheet, ByVal landscape As Boolean, ByVal onePageWide As Boolean)
    With sheet.PageSetup
        If landscape Then .Orientation = xlLandscape Else .Orientation = xlPortrait
        If onePageWide Then
            .Zoom = False
            .FitToPagesWide = 1
            .FitToPagesTall = False
        Else
            .Zoom = 100
        End If
        ' Each setting is a slow talk with the printer, so these are made once for a sheet.
        If .LeftFooter <> "" Then Exit Sub
        .LeftFooter = "&A"
        .RightFooter = "Page &P of &N"
        .LeftMargin = 36
        .RightMargin = 36
    End With
End Sub

Public Sub AddChart(ByVal sheet As Worksheet, ByVal corner As Range, ByVal wide As Double, ByVal tall As Double)
    Dim drawn As Chart
    Set drawn = sheet.ChartObjects.Add(corner.Left, corner.Top, wide, tall).Chart
    ' Excel may have guessed some series from the selection.
    Do While drawn.SeriesCollection.Count > 0
        drawn.SeriesCollection(1).Delete
    Loop
End Sub

Private Function LastChart(ByVal sheet As Worksheet) As Chart
    Set LastChart = sheet.ChartObjects(sheet.ChartObjects.Count).Chart
End Function

' given: name as a formula, x address, y address, chart type, colour, mark
Public Sub AddSeries(ByVal sheet As Worksheet, given As Variant)
    Dim added As Series, colour As Long, mark As String
    colour = Val(given(4))
    mark = given(5)
    Set added = LastChart(sheet).SeriesCollection.NewSeries
    added.Values = sheet.Range(given(2))
    added.ChartType = Val(given(3))
    added.XValues = sheet.Range(given(1))
    added.Name = given(0)
    If mark = "bar" Or mark = "area" Then
        added.Format.Fill.ForeColor.RGB = colour
        If mark = "bar" Then added.InvertIfNegative = False
        Exit Sub
    End If
    If mark = "points" Then
        added.Border.LineStyle = xlLineStyleNone
    Else
        added.Format.Line.ForeColor.RGB = colour
        added.Format.Line.Weight = 1.75
        If mark = "dashed" Then added.Border.LineStyle = xlDash
    End If
    If InStr(mark, "points") > 0 Then
        added.MarkerStyle = xlMarkerStyleCircle
        added.MarkerSize = 7
        added.MarkerBackgroundColor = colour
        added.MarkerForegroundColor = colour
    End If
End Sub

Public Sub TitleChart(ByVal sheet As Worksheet, ByVal title As String, ByVal colour As Long, ByVal withLegend As Boolean)
    With LastChart(sheet)
        .HasLegend = withLegend
        If withLegend Then .Legend.Position = xlLegendPositionBottom
        .HasTitle = True
        .ChartTitle.Text = title
        .ChartTitle.Font.Size = 12
        .ChartTitle.Font.Color = colour
    End With
End Sub

' given: 1 for x or 2 for y, title, number format, colour of gridlines, minimum, maximum
Public Sub DressAxis(ByVal sheet As Worksheet, given As Variant)
    Dim side As Axis
    Set side = LastChart(sheet).Axes(CLng(given(0)))
    If given(4) <> "" Then
        side.MinimumScale = Val(given(4))
        side.MaximumScale = Val(given(5))
    End If
    side.TickLabelPosition = xlTickLabelPositionLow
    side.HasTitle = (given(1) <> "")
    If given(1) <> "" Then side.AxisTitle.Text = given(1)
    If given(2) <> "General" Then side.TickLabels.NumberFormat = given(2)
    If side.HasMajorGridlines Then side.MajorGridlines.Border.Color = Val(given(3))
End Sub
