<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" note="x[i] is the hole of pigeon i" size="[6]"> 0..4 </array>
  </variables>
  <constraints>
    <group>
      <intension> ne(%0,%1) </intension>
      <args> x[0] x[1] </args>
      <args> x[0] x[2] </args>
      <args> x[0] x[3] </args>
      <args> x[0] x[4] </args>
      <args> x[0] x[5] </args>
      <args> x[1] x[2] </args>
      <args> x[1] x[3] </args>
      <args> x[1] x[4] </args>
      <args> x[1] x[5] </args>
      <args> x[2] x[3] </args>
      <args> x[2] x[4] </args>
      <args> x[2] x[5] </args>
      <args> x[3] x[4] </args>
      <args> x[3] x[5] </args>
      <args> x[4] x[5] </args>
    </group>
  </constraints>
</instance>
