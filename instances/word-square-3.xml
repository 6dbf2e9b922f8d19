<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" note="x[i][j] is a letter, with 0 for a" size="[3][3]"> 0..25 </array>
  </variables>
  <constraints>
    <group>
      <extension>
        <list> %0 %1 %2 </list>
        <supports> (0,2,4)(0,6,4)(0,6,14)(0,17,4)(0,17,19)(0,19,4)(0,22,4)(1,0,19)(1,4,3)(1,4,4)(2,0,1)(2,0,19)(3,4,13)(4,0,17)(4,0,19)(4,13,3)(4,17,0)(14,17,4)(14,22,4)(19,4,0)(19,4,13)(19,14,4)(19,22,14)(22,4,3)(22,4,19) </supports>
      </extension>
      <args> x[0][] </args>
      <args> x[1][] </args>
      <args> x[2][] </args>
    </group>
    <group>
      <extension>
        <list> %0 %1 %2 </list>
        <supports> (0,2,4)(0,6,4)(0,6,14)(0,17,4)(0,17,19)(0,19,4)(0,22,4)(1,0,19)(1,4,3)(1,4,4)(2,0,1)(2,0,19)(3,4,13)(4,0,17)(4,0,19)(4,13,3)(4,17,0)(14,17,4)(14,22,4)(19,4,0)(19,4,13)(19,14,4)(19,22,14)(22,4,3)(22,4,19) </supports>
      </extension>
      <args> x[][0] </args>
      <args> x[][1] </args>
      <args> x[][2] </args>
    </group>
    <allDifferent>
      <list> x[0][] </list>
      <list> x[1][] </list>
      <list> x[2][] </list>
    </allDifferent>
  </constraints>
</instance>
