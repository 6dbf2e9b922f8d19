<instance format="XCSP3" type="CSP">
  <variables>
    <array id="position" note="position[2k] and position[2k+1] are where the copies of k+1 stand" size="[14]"> 0..13 </array>
    <array id="item" note="item[p] is the copy that stands at p" size="[14]"> 0..13 </array>
  </variables>
  <constraints>
    <channel>
      <list> position[] </list>
      <list> item[] </list>
    </channel>
    <group>
      <intension> eq(%0,add(%1,%2)) </intension>
      <args> position[1] position[0] 2 </args>
      <args> position[3] position[2] 3 </args>
      <args> position[5] position[4] 4 </args>
      <args> position[7] position[6] 5 </args>
      <args> position[9] position[8] 6 </args>
      <args> position[11] position[10] 7 </args>
      <args> position[13] position[12] 8 </args>
    </group>
  </constraints>
</instance>
