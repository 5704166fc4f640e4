Option Explicit

Private WithEvents Watched As Application

' Excel takes help for the function wizard only while a workbook is showing, so this may have to wait for one.
Private Sub Workbook_Open()
    If Not HelpRegistered() Then Set Watched = Application
End Sub

Private Sub Watched_WorkbookActivate(ByVal Wb As Workbook)
    If HelpRegistered() Then Set Watched = Nothing
End Sub
