<?xml version="1.0" encoding="utf-8"?>
<!-- Synthetic sources for comparing programs. Not a hazard model. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
  <sourceModel name="whole-faults">
    <sourceGroup name="crust" tectonicRegion="Active Shallow Crust">
      <characteristicFaultSource id="C1" name="two planes">
        <incrementalMFD minMag="6.85" binWidth="0.1"><occurRates>4e-3 2e-3</occurRates></incrementalMFD>
        <rake>90</rake>
        <surface>
          <planarSurface>
            <topLeft lon="51.6" lat="35.8" depth="2"/><topRight lon="51.4" lat="35.8" depth="2"/>
            <bottomLeft lon="51.6" lat="35.9" depth="14"/><bottomRight lon="51.4" lat="35.9" depth="14"/>
          </planarSurface>
          <planarSurface>
            <topLeft lon="51.38" lat="35.76" depth="2"/><topRight lon="51.2" lat="35.76" depth="2"/>
            <bottomLeft lon="51.38" lat="35.83" depth="14"/><bottomRight lon="51.2" lat="35.83" depth="14"/>
          </planarSurface>
        </surface>
      </characteristicFaultSource>
      <characteristicFaultSource id="C2" name="one trace">
        <arbitraryMFD><occurRates>4e-3 2e-3</occurRates><magnitudes>7.0 7.2</magnitudes></arbitraryMFD>
        <rake>0</rake>
        <surface>
          <simpleFaultGeometry>
            <gml:LineString><gml:posList>52.4 35.70 51.7 35.87</gml:posList></gml:LineString>
            <dip>75</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>
          </simpleFaultGeometry>
        </surface>
      </characteristicFaultSource>
    </sourceGroup>
  </sourceModel>
</nrml>
