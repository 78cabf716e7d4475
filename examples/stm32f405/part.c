/* Vectors, reset, clocks and pins of the STM32F405. */
#include "part.h"

#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define RCC_CR REGISTER(0x40023800)
#define RCC_PLLCFGR REGISTER(0x40023804)
#define RCC_CFGR REGISTER(0x40023808)
#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_APB1ENR REGISTER(0x40023840)
#define RCC_APB2ENR REGISTER(0x40023844)
#define FLASH_ACR REGISTER(0x40023c00)
#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define SYSTICK_VALUE REGISTER(0xe000e018)
#define NVIC_ENABLE(irq) (REGISTER(0xe000e100 + 4 * ((irq) / 32)) = 1u << ((irq) % 32))
#define RESET_CONTROL REGISTER(0xe000ed0c)
#define COPROCESSOR_ACCESS REGISTER(0xe000ed88)

enum { GPIOA = 0x40020000, GPIOB = 0x40020400 };
enum { CORE_MHZ = 168, APB1_HZ = 42000000, APB2_HZ = 84000000 };
enum { USART2_IRQ = 38, USART3_IRQ = 39 };

extern uint8_t stack_top[], data_start[], data_end[], data_image[], bss_start[], bss_end[];
int main(void);

/* QEMU has no clock controller, so no wait may be endless. */
static void start_oscillator(uint32_t on_bit) {
  RCC_CR |= on_bit;
  for (int tries = 0; tries < 200000 && !(RCC_CR & on_bit << 1); tries++) {}
}

static void start_clocks(void) {
  FLASH_ACR = 5 | 7 << 8; /* Five wait states, with prefetch and both caches. */
  start_oscillator(1 << 16);
  /* From the crystal to 1 MHz, times 336, and halved. */
  RCC_PLLCFGR = (RCC_PLLCFGR & 0xf0000000) | 7 << 24 | 1 << 22 | 336 << 6 | CRYSTAL_MHZ;
  start_oscillator(1 << 24);
  RCC_CFGR = 4 << 13 | 5 << 10; /* APB2 at a half, and APB1 at a quarter. */
  RCC_CFGR |= 2;
}

static void give_to_uart(uint32_t port, uint32_t pin) {
  REGISTER(port + 0x20 + 4 * (pin / 8)) |= 7u << 4 * (pin % 8); /* Alternate function 7 */
  REGISTER(port + 0x0c) |= 1u << 2 * pin;                       /* Pulled up */
  REGISTER(port) |= 2u << 2 * pin;
}

void start_uarts(uint32_t baud) {
  enum { ENABLE = 1 << 13, INTERRUPT = 1 << 5, TRANSMIT = 1 << 3, RECEIVE = 1 << 2 };
  RCC_AHB1ENR |= 3;
  RCC_APB1ENR |= 3 << 17;
  RCC_APB2ENR |= 1 << 4;
  (void)RCC_APB2ENR; /* The clocks take a moment to arrive. */
  give_to_uart(GPIOA, 9);
  give_to_uart(GPIOA, 3);
  give_to_uart(GPIOB, 11);
  USART1->divisor = (APB2_HZ + baud / 2) / baud;
  USART2->divisor = USART3->divisor = (APB1_HZ + baud / 2) / baud;
  USART1->control = ENABLE | TRANSMIT;
  USART2->control = USART3->control = ENABLE | INTERRUPT | RECEIVE;
  NVIC_ENABLE(USART2_IRQ);
  NVIC_ENABLE(USART3_IRQ);
}

void start_systick(uint32_t period_us) {
  SYSTICK_RELOAD = period_us * (CORE_MHZ / 8) - 1;
  SYSTICK_VALUE = 0;
  SYSTICK_CONTROL = 3; /* It counts an eighth of the core's clock, and interrupts. */
}

void reset(void) {
  COPROCESSOR_ACCESS |= 0xf << 20;
  __asm__ volatile("dsb; isb" ::: "memory");
  start_clocks();
  memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
  memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
  main();
}

static void on_fault(void) {
  RESET_CONTROL = 0x05fa0004;
  for (;;) {}
}

__attribute__((section(".vectors"), used)) static const struct {
  void *stack_pointer;
  void (*exceptions[15])(void);
  void (*interrupts[USART3_IRQ + 1])(void);
} vectors = {
    stack_top,
    {reset, [1 ... 13] = on_fault, on_systick},
    {[USART2_IRQ] = on_usart2, [USART3_IRQ] = on_usart3},
};
