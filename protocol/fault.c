#include "protocol/fault.h"

#include <stdarg.h>
#include <stdio.h>

void fault_format(struct fault *fault, enum fault_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fault->code = code;
    vsnprintf(fault->message, sizeof fault->message, format, arguments);
    va_end(arguments);
}
