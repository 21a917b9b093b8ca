<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-brlcad">
    <comment>BRL-CAD database</comment>
    <icon name="mortise"/>
    <glob pattern="*.g"/>
    <magic priority="60">
      <match type="string" offset="0" value="\x76\x01\x00\x00\x00\x00\x01\x35"/>
      <match type="string" offset="0" value="I">
        <match type="string" offset="2" value="v4\x00"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
