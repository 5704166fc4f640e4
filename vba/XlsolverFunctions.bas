Attribute VB_Name = "XlsolverFunctions"
' Made by `python -m xlsolver.excel.sources` from xlsolver/cell_functions/table.py. Edit that, not this.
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

Public Function LPCOVER(prices As Variant, payoffs As Variant, requirement As Variant, Optional shortfall_share As Variant, Optional probabilities As Variant) As Variant
    LPCOVER = Answer("LPCOVER", False, Array(Packed(prices), Packed(payoffs), Packed(requirement), Packed(shortfall_share), Packed(probabilities)))
End Function

Public Function LPCVAR(losses As Variant, Optional level As Variant, Optional probabilities As Variant) As Variant
    LPCVAR = Answer("LPCVAR", False, Array(Packed(losses), Packed(level), Packed(probabilities)))
End Function

Public Function LPCVARPORTFOLIO(returns As Variant, Optional level As Variant, Optional min_mean As Variant, Optional max_risk As Variant, Optional probabilities As Variant, Optional lower As Variant, Optional upper As Variant, Optional frontier As Variant) As Variant
    LPCVARPORTFOLIO = Answer("LPCVARPORTFOLIO", False, Array(Packed(returns), Packed(level), Packed(min_mean), Packed(max_risk), Packed(probabilities), Packed(lower), Packed(upper), Packed(frontier)))
End Function

Public Function LPMADPORTFOLIO(returns As Variant, Optional min_mean As Variant, Optional max_risk As Variant, Optional probabilities As Variant, Optional lower As Variant, Optional upper As Variant, Optional frontier As Variant) As Variant
    LPMADPORTFOLIO = Answer("LPMADPORTFOLIO", False, Array(Packed(returns), Packed(min_mean), Packed(max_risk), Packed(probabilities), Packed(lower), Packed(upper), Packed(frontier)))
End Function

Public Function LPMEANVARIANCE(returns As Variant, Optional goal As Variant, Optional min_mean As Variant, Optional max_risk As Variant, Optional probabilities As Variant, Optional lower As Variant, Optional upper As Variant, Optional frontier As Variant, Optional riskless_rate As Variant, Optional risk_aversion As Variant, Optional covariance As Variant) As Variant
    LPMEANVARIANCE = Answer("LPMEANVARIANCE", False, Array(Packed(returns), Packed(goal), Packed(min_mean), Packed(max_risk), Packed(probabilities), Packed(lower), Packed(upper), Packed(frontier), Packed(riskless_rate), Packed(risk_aversion), Packed(covariance)))
End Function

Public Function LPFX(rates As Variant, Optional asks As Variant, Optional threshold As Variant) As Variant
    LPFX = Answer("LPFX", False, Array(Packed(rates), Packed(asks), Packed(threshold)))
End Function

Public Function LPSTATEPRICES(prices As Variant, payoffs As Variant, Optional numeraire As Variant) As Variant
    LPSTATEPRICES = Answer("LPSTATEPRICES", False, Array(Packed(prices), Packed(payoffs), Packed(numeraire)))
End Function

Public Function LPPRICEBOUNDS(prices As Variant, payoffs As Variant, new_payoff As Variant) As Variant
    LPPRICEBOUNDS = Answer("LPPRICEBOUNDS", False, Array(Packed(prices), Packed(payoffs), Packed(new_payoff)))
End Function

Public Function LPREPLICATE(payoffs As Variant, target As Variant) As Variant
    LPREPLICATE = Answer("LPREPLICATE", False, Array(Packed(payoffs), Packed(target)))
End Function

Public Function LPCASHPLAN(forecast As Variant, instruments As Variant, Optional settings As Variant) As Variant
    LPCASHPLAN = Answer("LPCASHPLAN", False, Array(Packed(forecast), Packed(instruments), Packed(settings)))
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

    ReDim help(1 To 5)
    help(1) = "Today's price of each asset: a row or a column."
    help(2) = "What each asset pays: a row for each scenario and a column for each asset."
    help(3) = "What is needed in each scenario, or one amount for all."
    help(4) = "The expected shortfall allowed, as a share of the expected requirement."
    help(5) = "One for each scenario, adding up to 1. Left out, all are equal."
    Describe "LPCOVER", "The cheapest long portfolio that meets a requirement in every scenario.", help

    ReDim help(1 To 3)
    help(1) = "The loss in each scenario. A gain is negative."
    help(2) = "The confidence level. Left out, 95%."
    help(3) = "One for each scenario, adding up to 1. Left out, all are equal."
    Describe "LPCVAR", "The value at risk and the conditional value at risk of a sample of losses.", help

    ReDim help(1 To 8)
    help(1) = "Each asset's return: a row for each scenario and a column for each asset."
    help(2) = "The confidence level. Left out, 95%."
    help(3) = "The least mean return."
    help(4) = "The greatest risk. If given, the mean is made greatest; if not, the risk is made least."
    help(5) = "One for each scenario, adding up to 1. Left out, all are equal."
    help(6) = "The least weight of each asset, or one for all. Left out or blank, 0."
    help(7) = "The greatest weight of each asset, or one for all. Left out or blank, no limit."
    help(8) = "How many points of the efficient frontier to add. Left out, none."
    Describe "LPCVARPORTFOLIO", "The portfolio of least CVaR, or of greatest mean.", help

    ReDim help(1 To 7)
    help(1) = "Each asset's return: a row for each scenario and a column for each asset."
    help(2) = "The least mean return."
    help(3) = "The greatest risk. If given, the mean is made greatest; if not, the risk is made least."
    help(4) = "One for each scenario, adding up to 1. Left out, all are equal."
    help(5) = "The least weight of each asset, or one for all. Left out or blank, 0."
    help(6) = "The greatest weight of each asset, or one for all. Left out or blank, no limit."
    help(7) = "How many points of the efficient frontier to add. Left out, none."
    Describe "LPMADPORTFOLIO", "The portfolio of least mean absolute deviation, or of greatest mean.", help

    ReDim help(1 To 11)
    help(1) = "A row for each scenario and a column for each asset. With covariance, the assets' means."
    help(2) = "Variance, mean, Sharpe, or a utility: quadratic, exponential, logarithmic or power."
    help(3) = "The least mean return."
    help(4) = "The greatest standard deviation. If given with no goal, the mean is made greatest."
    help(5) = "One for each scenario, adding up to 1. Left out, all are equal."
    help(6) = "The least weight of each asset, or one for all. Left out or blank, 0."
    help(7) = "The greatest weight of each asset, or one for all. Left out or blank, no limit."
    help(8) = "How many points of the efficient frontier to add. Left out, none."
    help(9) = "For the Sharpe ratio, over the same period as the returns. Left out, 0."
    help(10) = "For a utility: the higher, the more cautious. Such as 3."
    help(11) = "The assets' covariance matrix, in place of scenarios."
    Describe "LPMEANVARIANCE", "The portfolio of least variance, or of greatest mean, Sharpe ratio or utility.", help

    ReDim help(1 To 3)
    help(1) = "What selling 1 of the row's currency brings in the column's. A blank is no trade."
    help(2) = "What buying 1 of the row's currency costs in the column's."
    help(3) = "The gain for each trade that is put down to rounding. Left out, 0.01%."
    Describe "LPFX", "A profitable round trip among currencies, if there is one.", help

    ReDim help(1 To 3)
    help(1) = "Today's price of each asset: a row or a column."
    help(2) = "What each asset pays: a row for each scenario and a column for each asset."
    help(3) = "The number of its column. Left out, the first asset that always pays."
    Describe "LPSTATEPRICES", "Positive state prices and risk-neutral probabilities, or else an arbitrage.", help

    ReDim help(1 To 3)
    help(1) = "Today's price of each asset: a row or a column."
    help(2) = "What each asset pays: a row for each scenario and a column for each asset."
    help(3) = "What it pays in each scenario."
    Describe "LPPRICEBOUNDS", "The lowest and highest price of a new payoff that allow no arbitrage, with their hedges.", help

    ReDim help(1 To 2)
    help(1) = "What each asset pays: a row for each scenario and a column for each asset."
    help(2) = "The payoff to match, in each scenario."
    Describe "LPREPLICATE", "The smallest holdings that match a payoff exactly.", help

    ReDim help(1 To 3)
    help(1) = "The cash forecast with its headers. Periods may run down or across."
    help(2) = "The Instruments table with its headers, and any tables under it, such as Deals already done."
    help(3) = "Two columns: names such as Opening cash and At the end, and their values."
    Describe "LPCASHPLAN", "The cash plan's summary, and then the deals to do.", help
End Sub
