<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <!-- Made by `python -m xlsolver.excel.sources` from xlsolver/excel/buttons.py. Edit that, not this. -->
  <ribbon>
    <tabs>
      <tab id="xlsolver" label="xlsolver">
        <group id="xlsolver_group_Solve" label="Solve">
          <button id="xlsolver_solve" label="Solve" size="large" imageMso="MacroPlay" screentip="Solve" supertip="Solves the model in view, and writes the plan and its reports." tag="solve" onAction="XlsolverButton"/>
          <button id="xlsolver_thorough" label="Solve thoroughly" size="large" imageMso="CalculateNow" screentip="Solve thoroughly" supertip="Solves with a time limit of your choice. Searches for longer, and looks for ties even in a big model." tag="thorough" onAction="XlsolverButton"/>
          <button id="xlsolver_restore" label="Restore" size="large" imageMso="Undo" screentip="Restore" supertip="Puts back the values and formulas from before the last solve." tag="restore" onAction="XlsolverButton"/>
          <button id="xlsolver_roll" label="Roll forward" size="large" imageMso="CalendarInsert" screentip="Roll forward" supertip="Copies the deals marked as done on a cash plan's Plan sheet into Deals already done." tag="roll" onAction="XlsolverButton"/>
        </group>
        <group id="xlsolver_group_Model" label="Model">
          <menu id="xlsolver_forecast" label="Plan this forecast" size="large" imageMso="AccountingFormat" screentip="Plan this forecast" supertip="Adds a Cash sheet that plans your own forecast, as it stands.">
            <button id="xlsolver_forecast_find" label="Find its cells for me" tag="forecast:find" onAction="XlsolverButton"/>
            <button id="xlsolver_forecast_select" label="Let me select its cells…" tag="forecast:select" onAction="XlsolverButton"/>
          </menu>
          <menu id="xlsolver_new" label="New model" size="large" imageMso="TableInsert" screentip="New model" supertip="Adds a template on a new sheet.">
            <button id="xlsolver_new_lp" label="A linear program in named ranges" tag="new:lp" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cashflow" label="A cash plan by month" tag="new:cashflow" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cashflow_13_week" label="A 13-week cash plan, with debt that carries on" tag="new:cashflow-13-week" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cashflow_daily" label="A cash plan by business day" tag="new:cashflow-daily" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cashflow_group" label="A cash plan for several entities and currencies" tag="new:cashflow-group" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cashflow_uncertain" label="A cash plan for a forecast that may be wrong" tag="new:cashflow-uncertain" onAction="XlsolverButton"/>
            <button id="xlsolver_new_dedication" label="The cheapest bonds that cover a stream of liabilities" tag="new:dedication" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cover" label="The cheapest portfolio that covers every scenario" tag="new:cover" onAction="XlsolverButton"/>
            <button id="xlsolver_new_cvar" label="A portfolio by mean and CVaR, with its frontier" tag="new:cvar" onAction="XlsolverButton"/>
            <button id="xlsolver_new_mad" label="A portfolio by mean and absolute deviation" tag="new:mad" onAction="XlsolverButton"/>
            <button id="xlsolver_new_fx" label="Arbitrage among currency quotes" tag="new:fx" onAction="XlsolverButton"/>
            <button id="xlsolver_new_state_prices" label="State prices, or an arbitrage" tag="new:state-prices" onAction="XlsolverButton"/>
            <button id="xlsolver_new_price_bounds" label="Bounds on the price of a new payoff" tag="new:price-bounds" onAction="XlsolverButton"/>
            <button id="xlsolver_new_replicate" label="A payoff matched with few instruments" tag="new:replicate" onAction="XlsolverButton"/>
            <button id="xlsolver_new_mean_variance" label="A portfolio by mean and variance, with its frontier" tag="new:mean-variance" onAction="XlsolverButton"/>
          </menu>
          <menu id="xlsolver_define" label="Define model" size="large" imageMso="NameDefine" screentip="Define model" supertip="Names your own ranges as the parts of a linear program.">
            <button id="xlsolver_define_guided" label="Step by step…" tag="define:guided" onAction="XlsolverButton"/>
            <button id="xlsolver_define_c" label="Selection is the objective coefficients (lp_c)" tag="define:c" onAction="XlsolverButton"/>
            <button id="xlsolver_define_A" label="Selection is the matrix (lp_A)" tag="define:A" onAction="XlsolverButton"/>
            <button id="xlsolver_define_b" label="Selection is the right-hand sides (lp_b)" tag="define:b" onAction="XlsolverButton"/>
            <button id="xlsolver_define_relations" label="Selection is the relations (lp_relations)" tag="define:relations" onAction="XlsolverButton"/>
            <button id="xlsolver_define_x" label="Selection is the cells for the plan (lp_x)" tag="define:x" onAction="XlsolverButton"/>
            <button id="xlsolver_define_sense" label="Selection is the cell with min or max (lp_sense)" tag="define:sense" onAction="XlsolverButton"/>
            <button id="xlsolver_define_lower" label="Selection is the lower bounds (lp_lower)" tag="define:lower" onAction="XlsolverButton"/>
            <button id="xlsolver_define_upper" label="Selection is the upper bounds (lp_upper)" tag="define:upper" onAction="XlsolverButton"/>
            <button id="xlsolver_define_integer" label="Selection is the whole-number marks (lp_integer)" tag="define:integer" onAction="XlsolverButton"/>
            <button id="xlsolver_define_variables" label="Selection is the labels of the variables (lp_variables)" tag="define:variables" onAction="XlsolverButton"/>
            <button id="xlsolver_define_constraints" label="Selection is the labels of the constraints (lp_constraints)" tag="define:constraints" onAction="XlsolverButton"/>
            <button id="xlsolver_define_objective" label="Selection is the cell for the objective (lp_objective)" tag="define:objective" onAction="XlsolverButton"/>
            <button id="xlsolver_define_status" label="Selection is the cell for the status (lp_status)" tag="define:status" onAction="XlsolverButton"/>
            <button id="xlsolver_define_constant" label="Selection is the objective's constant (lp_constant)" tag="define:constant" onAction="XlsolverButton"/>
          </menu>
          <button id="xlsolver_show" label="Show model" size="large" imageMso="TracePrecedents" screentip="Show model" supertip="Lists what was read, and from which cells." tag="show" onAction="XlsolverButton"/>
        </group>
        <group id="xlsolver_group_Study" label="Study">
          <menu id="xlsolver_sweep" label="Sweep" size="large" imageMso="ChartTypeLineInsertGallery" screentip="Sweep" supertip="Draws the result as one input cell moves, such as a credit limit or a rate.">
            <button id="xlsolver_sweep_whole" label="Over a range chosen for you…" tag="sweep:whole" onAction="XlsolverButton"/>
            <button id="xlsolver_sweep_between" label="Between two values…" tag="sweep:between" onAction="XlsolverButton"/>
          </menu>
          <menu id="xlsolver_steps" label="Show steps" size="large" imageMso="FormulaEvaluate" screentip="Show steps" supertip="Works a small linear model through the simplex method, in exact fractions.">
            <button id="xlsolver_steps_primal" label="Primal simplex" tag="steps:primal" onAction="XlsolverButton"/>
            <button id="xlsolver_steps_dual" label="Dual simplex" tag="steps:dual" onAction="XlsolverButton"/>
            <button id="xlsolver_steps_two_phase" label="Two phases" tag="steps:two-phase" onAction="XlsolverButton"/>
            <button id="xlsolver_steps_big_m" label="Big M" tag="steps:big-m" onAction="XlsolverButton"/>
          </menu>
        </group>
        <group id="xlsolver_group_Help" label="Help">
          <button id="xlsolver_explain" label="Explain error" size="large" imageMso="ErrorChecking" screentip="Explain error" supertip="Says why the xlsolver formula in the selected cell shows an error." tag="explain" onAction="XlsolverButton"/>
          <button id="xlsolver_test" label="Self-test" size="large" imageMso="AcceptInvitation" screentip="Self-test" supertip="Tries the add-in in a workbook of its own." tag="test" onAction="XlsolverButton"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
