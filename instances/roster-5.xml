<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" note="x[i][d] is the shift of nurse i on day d" size="[5][7]"> 0..2 </array>
  </variables>
  <constraints>
    <group>
      <regular>
        <list> %... </list>
        <transitions> (fit,0,fit)(fit,1,fit)(fit,2,tired)(tired,0,fit) </transitions>
        <start> fit </start>
        <final> fit tired </final>
      </regular>
      <args> x[0][] </args>
      <args> x[1][] </args>
      <args> x[2][] </args>
      <args> x[3][] </args>
      <args> x[4][] </args>
    </group>
    <group>
      <count>
        <list> %... </list>
        <values> 0 </values>
        <condition> (ge,2) </condition>
      </count>
      <args> x[0][] </args>
      <args> x[1][] </args>
      <args> x[2][] </args>
      <args> x[3][] </args>
      <args> x[4][] </args>
    </group>
    <group>
      <count>
        <list> %... </list>
        <values> 1 </values>
        <condition> (eq,2) </condition>
      </count>
      <args> x[][0] </args>
      <args> x[][1] </args>
      <args> x[][2] </args>
      <args> x[][3] </args>
      <args> x[][4] </args>
      <args> x[][5] </args>
      <args> x[][6] </args>
    </group>
    <group>
      <count>
        <list> %... </list>
        <values> 2 </values>
        <condition> (eq,1) </condition>
      </count>
      <args> x[][0] </args>
      <args> x[][1] </args>
      <args> x[][2] </args>
      <args> x[][3] </args>
      <args> x[][4] </args>
      <args> x[][5] </args>
      <args> x[][6] </args>
    </group>
    <lex>
      <list> x[0][] </list>
      <list> x[1][] </list>
      <list> x[2][] </list>
      <list> x[3][] </list>
      <list> x[4][] </list>
      <operator> le </operator>
    </lex>
  </constraints>
</instance>
