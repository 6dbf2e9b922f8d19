<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" note="x[i] is the bin of item i" size="[10]"> 0..9 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 13 13 12 11 10 8 7 6 3 3 </sizes>
      <condition> (le,20) </condition>
    </binPacking>
    <precedence class="symmetry-breaking"> x[] </precedence>
  </constraints>
  <objectives>
    <minimize type="nValues"> x[] </minimize>
  </objectives>
</instance>
