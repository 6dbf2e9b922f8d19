<instance format="XCSP3" type="CSP">
<variables>
<var id="x3"> 0..4 </var>
<var id="x4"> 0..4 </var>
<var id="x5"> 0..4 </var>
<var id="x7"> 0..4 </var>
<var id="x23"> -137438953475 -137438953468 </var>
<var id="x24"> -137438953476 -137438953467 </var>
</variables>
<constraints>
<intension> and(1,1,or(ge(x5,3),eq(x23,-137438953468)),or(ne(x23,-137438953470),ge(x4,3)),or(eq(x24,-137438953476),eq(x24,-137438953467)),or(ge(x7,3),ge(x24,-137438953476)),or(eq(x3,1),ne(x23,-137438953466))) </intension>
<noOverlap zeroIgnored="true"><origins> (x24,x24)(x24,x23)(x23,x23)(x23,x24) </origins><lengths> (8,8)(0,1)(2,2)(1,8) </lengths></noOverlap>
</constraints>
</instance>
