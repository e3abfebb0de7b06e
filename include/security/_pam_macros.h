/* Macros that module sources use to wipe and free what a conversation returns. */
#ifndef PAM_MACROS_H
#define PAM_MACROS_H

#include <stdlib.h>
#include <string.h>

#define x_strdup(text) ((text) ? strdup(text) : NULL)

/* The volatile pointer keeps a compiler from dropping stores that precede a free. */
#define _pam_overwrite_n(memory, size)                                                                                 \
    do {                                                                                                               \
        volatile char* pam_wiped_ = (volatile char*)(memory);                                                          \
        size_t pam_left_ = pam_wiped_ ? (size_t)(size) : 0;                                                            \
        while (pam_left_ > 0) pam_wiped_[--pam_left_] = 0;                                                             \
    } while (0)

#define _pam_overwrite(text)                                                                                           \
    do {                                                                                                               \
        char* pam_text_ = (text);                                                                                      \
        _pam_overwrite_n(pam_text_, strlen(pam_text_));                                                                \
    } while (0)

#define _pam_drop(pointer)                                                                                             \
    do {                                                                                                               \
        free(pointer);                                                                                                 \
        (pointer) = NULL;                                                                                              \
    } while (0)

#define _pam_drop_reply(responses, count)                                                                              \
    do {                                                                                                               \
        struct pam_response* pam_all_ = (responses);                                                                   \
        int pam_index_ = pam_all_ ? (int)(count) : 0;                                                                  \
        while (pam_index_-- > 0) {                                                                                     \
            _pam_overwrite(pam_all_[pam_index_].resp);                                                                 \
            free(pam_all_[pam_index_].resp);                                                                           \
        }                                                                                                              \
        free(pam_all_);                                                                                                \
    } while (0)

/* Debugging hooks that old sources call. They do nothing. */
#define D(arguments) ((void)0)
#define _pam_show_mem(memory, size) ((void)0)
#define _pam_show_reply(responses, count) ((void)0)

#endif
