# A Yamcs 5 instance for `igps-ads live`, made of stock classes. docs/ground.md says where it goes.
# It was written from Yamcs's manual and source, and has not been run.

mdb:
  - type: xtce
    args:
      file: mdb/igps-ads.xtce # from `igps-ads dictionary`

dataLinks:
  - name: telemetry
    class: org.yamcs.tctm.UdpTmDataLink
    stream: tm_realtime
    port: 10015
    # The secondary header is laid out as in cFS, and counts from the GPS epoch.
    packetPreprocessorClassName: org.yamcs.tctm.cfs.CfsPacketPreprocessor
    packetPreprocessorArgs:
      timeEncoding:
        epoch: GPS

  - name: commands
    class: org.yamcs.tctm.UdpTcDataLink
    stream: tc_realtime
    host: 127.0.0.1
    port: 10025
    # Appends the CRC. The dictionary has filled in the length, with those two bytes counted.
    commandPostprocessorClassName: org.yamcs.tctm.GenericCommandPostprocessor
    commandPostprocessorArgs:
      errorDetection:
        type: CRC-16-CCIIT # Yamcs spells it so

streamConfig:
  tm:
    - name: tm_realtime
      processor: realtime
      rootContainer: /igps_ads/Telemetry
    - name: tm_dump
      rootContainer: /igps_ads/Telemetry
  tc:
    - name: tc_realtime
      processor: realtime
  cmdHist: [cmdhist_realtime, cmdhist_dump]
  event: [events_realtime, events_dump]
  param: [pp_realtime, sys_param, proc_param]
  parameterAlarm: [alarms_realtime]

services:
  - class: org.yamcs.ProcessorCreatorService
    args:
      name: realtime
      type: realtime
  - class: org.yamcs.archive.XtceTmRecorder
  - class: org.yamcs.archive.ParameterRecorder
  - class: org.yamcs.archive.CommandHistoryRecorder
  - class: org.yamcs.archive.EventRecorder
  - class: org.yamcs.archive.AlarmRecorder
  - class: org.yamcs.archive.ReplayServer
  - class: org.yamcs.parameterarchive.ParameterArchive
