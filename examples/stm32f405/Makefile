# `make` builds part.elf and part.bin for the STM32F405, and `make qemu` builds qemu.elf.
IGPS_ADS = igps-ads
SCENARIO = scenario.json
OUT = build
CRYSTAL_MHZ = 25
SPEED = 1

CPU = -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard
LINK = arm-none-eabi-gcc $(CPU) -O2 -Wall -Wextra -DCRYSTAL_MHZ=$(CRYSTAL_MHZ) -I$(OUT) main.c part.c \
	-nostartfiles --specs=nano.specs -Wl,--gc-sections -L$(OUT) -ligps_ads -lm

# QEMU 7.2 has no core-coupled RAM, but as much again after the SRAM.
QEMU_HAS_CCM = $(shell printf 'info mtree\nquit\n' \
	| qemu-system-arm -M netduinoplus2 -S -display none -serial null -monitor stdio \
	| grep 0000000010000000-)

.PHONY: part qemu library

part: library
	$(LINK) -Wl,--defsym=ccm_origin=0x10000000,--print-memory-usage -Tpart.ld -o $(OUT)/part.elf
	arm-none-eabi-objcopy -O binary $(OUT)/part.elf $(OUT)/part.bin

qemu: library
	$(LINK) -DSPEED=$(SPEED) -Wl,--defsym=ccm_origin=$(if $(QEMU_HAS_CCM),0x10000000,0x20020000) \
		-Tpart.ld -o $(OUT)/qemu.elf

# The command remembers what it has compiled, so this is quick the second time.
library:
	$(IGPS_ADS) firmware $(SCENARIO) --library --target cortex-m4 --out $(OUT)
