<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" note="x[i] is the town that follows town i" size="[9]">
      <domain for="x[0]"> 1..8 </domain>
      <domain for="x[1]"> 0 2 3 4 5 6 7 8 </domain>
      <domain for="x[2]"> 0 1 3 4 5 6 7 8 </domain>
      <domain for="x[3]"> 0 1 2 4 5 6 7 8 </domain>
      <domain for="x[4]"> 0 1 2 3 5 6 7 8 </domain>
      <domain for="x[5]"> 0 1 2 3 4 6 7 8 </domain>
      <domain for="x[6]"> 0 1 2 3 4 5 7 8 </domain>
      <domain for="x[7]"> 0 1 2 3 4 5 6 8 </domain>
      <domain for="x[8]"> 0..7 </domain>
    </array>
    <array id="leg" note="leg[i] is the distance to it" size="[9]">
      <domain for="leg[0]"> 0 6 23 29 34 37 41 51 </domain>
      <domain for="leg[1]"> 0 10 14 19 22 28 45 51 </domain>
      <domain for="leg[2]"> 0 10 22 27 30 35 41 </domain>
      <domain for="leg[3]"> 0 8 11 20 23 27 28 30 </domain>
      <domain for="leg[4]"> 0 4 6 23 28 31 35 45 </domain>
      <domain for="leg[5]"> 0 4 6 23 27 28 31 35 45 </domain>
      <domain for="leg[6]"> 0 10 12 14 17 20 31 37 </domain>
      <domain for="leg[7]"> 0 5 8 12 22 23 29 </domain>
      <domain for="leg[8]"> 0 5 11 17 19 27 28 34 </domain>
    </array>
  </variables>
  <constraints>
    <circuit> x[] </circuit>
    <element>
      <list> 0 51 41 23 6 6 37 29 34 </list>
      <index> x[0] </index>
      <value> leg[0] </value>
    </element>
    <element>
      <list> 51 0 10 28 45 45 14 22 19 </list>
      <index> x[1] </index>
      <value> leg[1] </value>
    </element>
    <element>
      <list> 41 10 0 30 35 35 10 22 27 </list>
      <index> x[2] </index>
      <value> leg[2] </value>
    </element>
    <element>
      <list> 23 28 30 0 23 27 20 8 11 </list>
      <index> x[3] </index>
      <value> leg[3] </value>
    </element>
    <element>
      <list> 6 45 35 23 0 4 31 23 28 </list>
      <index> x[4] </index>
      <value> leg[4] </value>
    </element>
    <element>
      <list> 6 45 35 27 4 0 31 23 28 </list>
      <index> x[5] </index>
      <value> leg[5] </value>
    </element>
    <element>
      <list> 37 14 10 20 31 31 0 12 17 </list>
      <index> x[6] </index>
      <value> leg[6] </value>
    </element>
    <element>
      <list> 29 22 22 8 23 23 12 0 5 </list>
      <index> x[7] </index>
      <value> leg[7] </value>
    </element>
    <element>
      <list> 34 19 27 11 28 28 17 5 0 </list>
      <index> x[8] </index>
      <value> leg[8] </value>
    </element>
  </constraints>
  <objectives>
    <minimize type="sum"> leg[] </minimize>
  </objectives>
</instance>
