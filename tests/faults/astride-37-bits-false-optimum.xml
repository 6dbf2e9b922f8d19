<instance format="XCSP3" type="COP">
<variables>
<var id="x1"> 0..4 </var>
<var id="x4"> 0..4 </var>
<var id="x10"> 0..4 </var>
<var id="x12"> 0..4 </var>
<var id="x23"> 0..1 </var>
<var id="x27"> -137438953477 -137438953474 -137438953467 </var>
<var id="x28"> -137438953477 -137438953466 </var>
<var id="x29"> -137438953477 -137438953466 </var>
</variables>
<constraints>
<intension> and(1,1,or(eq(x23,0),ge(x4,0)),or(le(x1,4),le(x28,-137438953477)),or(le(x1,0),le(x28,-137438953477)),or(eq(x27,-137438953467),eq(x29,-137438953466)),or(eq(x10,0),eq(x12,0)),or(ge(x27,-137438953474),eq(x28,-137438953477))) </intension>
</constraints>
<objectives><minimize type='minimum'><list> min(x27,-137438953466) </list><coeffs> 3 </coeffs></minimize></objectives>
</instance>
