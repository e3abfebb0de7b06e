/* The layout of a binary prompt: a big-endian total size in four bytes, a control byte, then the data.
   The agents of libpamc are not part of Gatehouse. */
#ifndef PAM_CLIENT_H
#define PAM_CLIENT_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>

typedef struct __attribute__((__packed__)) {
    uint32_t length;
    uint8_t control;
}* pamc_bp_t;

#define PAM_BPC_FALSE 0
#define PAM_BPC_TRUE 1

#define PAM_BPC_OK 0x01
#define PAM_BPC_SELECT 0x02
#define PAM_BPC_DONE 0x03
#define PAM_BPC_FAIL 0x04
#define PAM_BPC_GETENV 0x41
#define PAM_BPC_PUTENV 0x42
#define PAM_BPC_TEXT 0x43
#define PAM_BPC_ERROR 0x44
#define PAM_BPC_PROMPT 0x45
#define PAM_BPC_PASS 0x46
#define PAM_BPC_FOR_CLIENT(prompt) ((prompt)->control >= PAM_BPC_OK && (prompt)->control <= PAM_BPC_FAIL)

#define PAM_BP_MAX_LENGTH 0x20000
#define PAM_BP_MIN_SIZE (sizeof(uint32_t) + sizeof(uint8_t))

#define PAM_BP_BYTE_(prompt, index) ((size_t)((const uint8_t*)(prompt))[index])
#define PAM_BP_SIZE(prompt)                                                                                            \
    (PAM_BP_BYTE_(prompt, 0) << 24 | PAM_BP_BYTE_(prompt, 1) << 16 | PAM_BP_BYTE_(prompt, 2) << 8 |                    \
     PAM_BP_BYTE_(prompt, 3))
#define PAM_BP_LENGTH(prompt) (PAM_BP_SIZE(prompt) - PAM_BP_MIN_SIZE)
#define PAM_BP_RCONTROL(prompt) (((const uint8_t*)(prompt))[4])
#define PAM_BP_WCONTROL(prompt) (((uint8_t*)(prompt))[4])
#define PAM_BP_RDATA(prompt) ((const uint8_t*)(prompt) + PAM_BP_MIN_SIZE)
#define PAM_BP_WDATA(prompt) ((uint8_t*)(prompt) + PAM_BP_MIN_SIZE)

/* Wipes and frees *slot; then, unless control is 0, puts a new zeroed prompt there (null if memory is short). */
#define PAM_BP_RENEW(slot, control_byte, data_length)                                                                  \
    do {                                                                                                               \
        volatile uint8_t* pam_old_ = (volatile uint8_t*)*(slot);                                                       \
        size_t pam_size_ = pam_old_ ? PAM_BP_SIZE(*(slot)) : 0;                                                        \
        uint8_t* pam_new_;                                                                                             \
        int pam_byte_;                                                                                                 \
        while (pam_size_ > 0) pam_old_[--pam_size_] = 0;                                                               \
        free(*(slot));                                                                                                 \
        pam_size_ = PAM_BP_MIN_SIZE + (data_length);                                                                   \
        pam_new_ = (control_byte) ? (uint8_t*)calloc(1, pam_size_ + 1) : NULL;                                         \
        for (pam_byte_ = 0; pam_new_ && pam_byte_ < 4; ++pam_byte_)                                                    \
            pam_new_[pam_byte_] = (uint8_t)(pam_size_ >> (24 - 8 * pam_byte_));                                        \
        if (pam_new_) PAM_BP_WCONTROL(pam_new_) = (control_byte);                                                      \
        *(slot) = (pamc_bp_t)pam_new_;                                                                                 \
    } while (0)

/* Copy into and out of a prompt's data. Going past its end aborts. */
#define PAM_BP_HOLDS_(prompt, offset, size) ((size_t)(offset) + (size_t)(size) <= PAM_BP_LENGTH(prompt))
#define PAM_BP_FILL(prompt, offset, size, source)                                                                      \
    (PAM_BP_HOLDS_(prompt, offset, size) ? (void)memcpy(PAM_BP_WDATA(prompt) + (offset), source, size) : abort())
#define PAM_BP_EXTRACT(prompt, offset, size, target)                                                                   \
    (PAM_BP_HOLDS_(prompt, offset, size) ? (void)memcpy(target, PAM_BP_RDATA(prompt) + (offset), size) : abort())

#endif
