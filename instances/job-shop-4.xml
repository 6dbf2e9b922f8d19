<instance format="XCSP3" type="COP">
  <variables>
    <array id="start" note="start[j][k] is when step k of job j starts" size="[4][4]"> 0..96 </array>
  </variables>
  <constraints>
    <group>
      <ordered>
        <list> %0 %1 %2 %3 </list>
        <lengths> %4 %5 %6 </lengths>
        <operator> le </operator>
      </ordered>
      <args> start[0][] 4 9 3 </args>
      <args> start[1][] 8 2 1 </args>
      <args> start[2][] 5 9 4 </args>
      <args> start[3][] 8 9 9 </args>
    </group>
    <noOverlap>
      <origins> start[0][2] start[1][3] start[2..3][0] </origins>
      <lengths> 3 8 5 8 </lengths>
    </noOverlap>
    <noOverlap>
      <origins> start[0][3] start[1][0] start[2][3] start[3][1] </origins>
      <lengths> 6 8 4 9 </lengths>
    </noOverlap>
    <noOverlap>
      <origins> start[0..1][1] start[2..3][2] </origins>
      <lengths> 9 2 4 9 </lengths>
    </noOverlap>
    <noOverlap>
      <origins> start[0][0] start[1][2] start[2][1] start[3][3] </origins>
      <lengths> 4 1 9 8 </lengths>
    </noOverlap>
  </constraints>
  <objectives>
    <minimize type="maximum"> add(start[0][3],6) add(start[1][3],8) add(start[2][3],4) add(start[3][3],8) </minimize>
  </objectives>
</instance>
