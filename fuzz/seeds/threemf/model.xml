<model unit="inch" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"><resources>
<m:pbmetallicdisplayproperties id="9"><m:pbmetallic metallicness="1" roughness=".3"/></m:pbmetallicdisplayproperties>
<basematerials id="3" displaypropertiesid="9"><base displaycolor="#FF000080"/><base displaycolor="#0000FF"/></basematerials>
<m:compositematerials id="4" matid="3" matindices="0 1"><m:composite values="1 .5"/></m:compositematerials>
<m:texture2d id="5" path="/a.png" tilestyleu="none"/>
<m:texture2dgroup id="6" texid="5"><m:tex2coord u="0" v="0"/><m:tex2coord u="2" v="1"/></m:texture2dgroup>
<m:multiproperties id="7" pids="3 6 4" blendmethods="mix multiply"><m:multi pindices="0"/><m:multi pindices="1 1"/></m:multiproperties>
<object id="1" pid="4" pindex="0"><mesh>
<vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="1"/></vertices>
<triangles><triangle v1="0" v2="1" v3="2" pid="7" p1="0" p2="1"/><triangle v1="0" v2="2" v3="1" paint_color="40C1"/>
<triangle v1="0" v2="1" v3="2" pid="3" p1="0" p3="1"/></triangles>
<beamlattice><beams><beam v1="0" v2="1"/></beams></beamlattice></mesh></object>
<object id="2"><components><component objectid="1" transform="-1 0 0 0 1 0 0 0 1 3 0 0"/></components></object>
</resources><build><item objectid="2"/><item objectid="1"/></build></model>
<config><object id="1"><volume firstid="0" lastid="2"><metadata key="extruder" value="2"/></volume></object>
<object id="2"><part id="1" subtype="normal_part"><metadata key="name" value="a"/></part></object></config>
