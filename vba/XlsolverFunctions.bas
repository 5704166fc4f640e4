Attribute VB_Name = "XlsolverFunctions"
' Made by `python -m xlsolver.excel.sources` from xlsolver/sheets/functions/table.py. Edit that, not this.
Option Explicit

Public Function LPSOLVE(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPSOLVE = Answer("LPSOLVE", False, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPVALUE(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPVALUE = Answer("LPVALUE", False, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPX(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPX = Answer("LPX", False, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPDUALS(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPDUALS = Answer("LPDUALS", False, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPSENSITIVITY(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPSENSITIVITY = Answer("LPSENSITIVITY", False, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPSTATUS(c As Variant, A As Variant, b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant) As Variant
    LPSTATUS = Answer("LPSTATUS", True, Array(Packed(c), Packed(A), Packed(b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_)))
End Function

Public Function LPWHATIF(c As Variant, A As Variant, b As Variant, Optional new_c As Variant, Optional new_b As Variant, Optional relations As Variant, Optional sense As Variant, Optional lower As Variant, Optional upper As Variant, Optional integer_ As Variant, Optional new_column As Variant) As Variant
    LPWHATIF = Answer("LPWHATIF", False, Array(Packed(c), Packed(A), Packed(b), Packed(new_c), Packed(new_b), Packed(relations), Packed(sense), Packed(lower), Packed(upper), Packed(integer_), Packed(new_column)))
End Function

Public Function LPPIVOT(tableau As Variant, row As Variant, column As Variant) As Variant
    LPPIVOT = Answer("LPPIVOT", False, Array(Packed(tableau), Packed(row), Packed(column)))
End Function

Public Sub DescribeFunctions(Optional ByVal unlisted As Boolean)
    Dim help() As String

    ReDim help(1 To 8)
    help(1) = "The objective's coefficients: a row or a column, with one for each variable."
    help(2) = "The matrix: a row for each constraint and a column for each variable. A blank is 0."
    help(3) = "The right-hand sides: a row or a column, with one for each constraint."
    help(4) = "<=, >= or =, for each constraint or one for all. Left out, <=."
    help(5) = "min or max. Left out, min."
    help(6) = "The least value of each variable, or one for all; free for no limit. Left out, 0."
    help(7) = "The greatest value of each variable, or one for all. Left out or blank, no limit."
    help(8) = "TRUE or int for a whole number, bin for 0 or 1: for each variable, or one for all."
    Describe "LPSOLVE", "Solves a linear program: the status, the objective and the plan.", help
    Describe "LPVALUE", "The best objective of a linear program.", help
    Describe "LPX", "The best plan of a linear program, shaped like c.", help
    Describe "LPDUALS", "The change in the best objective for each unit that a right-hand side rises, shaped like b.", help
    Describe "LPSENSITIVITY", "The two sensitivity tables of a linear program: variables, then constraints.", help
    Describe "LPSTATUS", "A sentence on how a linear program came out. It explains any error that LPSOLVE gives for the same arguments.", help

    ReDim help(1 To 11)
    help(1) = "The objective's coefficients: a row or a column, with one for each variable."
    help(2) = "The matrix: a row for each constraint and a column for each variable. A blank is 0."
    help(3) = "The right-hand sides: a row or a column, with one for each constraint."
    help(4) = "Other objective coefficients, shaped like c. A blank cell, or leaving it out, keeps c."
    help(5) = "Other right-hand sides, shaped like b. A blank cell, or leaving it out, keeps b."
    help(6) = "<=, >= or =, for each constraint or one for all. Left out, <=."
    help(7) = "min or max. Left out, min."
    help(8) = "The least value of each variable, or one for all; free for no limit. Left out, 0."
    help(9) = "The greatest value of each variable, or one for all. Left out or blank, no limit."
    help(10) = "TRUE or int for a whole number, bin for 0 or 1: for each variable, or one for all."
    help(11) = "What one unit of a new activity uses of each constraint. Gives its break-even."
    Describe "LPWHATIF", "The best objective with other coefficients or right-hand sides, and whether the duals predicted it exactly.", help

    ReDim help(1 To 3)
    help(1) = "The numbers of the tableau, without labels. Text such as 3/2 or 2 M - 1 is read too."
    help(2) = "The pivot's row in the tableau, from 1."
    help(3) = "The pivot's column in the tableau, from 1."
    Describe "LPPIVOT", "Makes one Gauss-Jordan pivot: the chosen entry becomes 1, and the rest of its column 0.", help
End Sub
