<instance format="XCSP3" type="CSP">
<variables>
<var id="x0"> 0..2 </var>
<var id="x2"> 0..2 </var>
<var id="x21"> -137438953476 -137438953469 </var>
<var id="x22"> -137438953477 -137438953470 </var>
<var id="x23"> -137438953478 -137438953470 </var>
<var id="x24"> -137438953476 -137438953467 </var>
</variables>
<constraints>
<sum><list> x21 x24 </list><coeffs> -2 -1 </coeffs><condition> (in,{412316860412,412316860414,412316860416}) </condition></sum>
<intension> and(1,1,or(ne(x2,1),le(x21,-137438953471),ne(x0,0)),or(eq(x22,-137438953470),le(x23,-137438953470))) </intension>
</constraints>
</instance>
