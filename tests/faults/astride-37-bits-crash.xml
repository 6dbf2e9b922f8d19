<instance format="XCSP3" type="CSP">
<variables>
<var id="x2"> 0..2 </var>
<var id="x11"> -137438953473 -137438953466 </var>
<var id="x12"> -137438953475 -137438953471 -137438953467 </var>
<var id="x13"> -137438953474 -137438953465 </var>
<var id="x15"> -137438953474 -137438953464 </var>
</variables>
<constraints>
<intension> and(1,1,or(eq(x11,-137438953466),ne(x12,-137438953467),eq(x13,-137438953474)),or(ge(x2,0),eq(x15,-137438953474)),or(ge(x2,0),eq(x13,-137438953474))) </intension>
</constraints>
</instance>
