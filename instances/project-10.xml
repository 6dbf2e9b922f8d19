<instance format="XCSP3" type="COP">
  <variables>
    <array id="start" size="[10]"> 0..24 </array>
    <var id="end"> 0..25 </var>
  </variables>
  <constraints>
    <group>
      <intension> le(add(%0,%1),%2) </intension>
      <args> start[0] 2 start[2] </args>
      <args> start[2] 1 start[3] </args>
      <args> start[2] 1 start[4] </args>
      <args> start[2] 1 start[5] </args>
      <args> start[1] 3 start[6] </args>
      <args> start[1] 3 start[7] </args>
      <args> start[4] 4 start[8] </args>
      <args> start[4] 4 start[9] </args>
    </group>
    <group>
      <intension> le(add(%0,%1),end) </intension>
      <args> start[0] 2 </args>
      <args> start[1] 3 </args>
      <args> start[2] 1 </args>
      <args> start[3] 6 </args>
      <args> start[4] 4 </args>
      <args> start[5] 4 </args>
      <args> start[6] 2 </args>
      <args> start[7] 1 </args>
      <args> start[8] 1 </args>
      <args> start[9] 1 </args>
    </group>
    <cumulative>
      <origins> start[] </origins>
      <lengths> 2 3 1 6 4 4 2 1 1 1 </lengths>
      <heights> 4 3 1 2 3 3 2 1 3 2 </heights>
      <condition> (le,5) </condition>
    </cumulative>
  </constraints>
  <objectives>
    <minimize> end </minimize>
  </objectives>
</instance>
