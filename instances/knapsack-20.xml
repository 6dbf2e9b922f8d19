<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" note="x[i] is 1 when item i is taken" size="[20]"> 0 1 </array>
  </variables>
  <constraints>
    <sum>
      <list> x[] </list>
      <coeffs> 13 9 21 12 36 33 35 29 18 11 36 6 29 32 5 33 22 19 11 25 </coeffs>
      <condition> (le,145) </condition>
    </sum>
  </constraints>
  <objectives>
    <maximize type="sum">
      <list> x[] </list>
      <coeffs> 13 12 13 79 11 58 37 64 13 77 38 66 73 80 39 54 39 38 68 47 </coeffs>
    </maximize>
  </objectives>
</instance>
