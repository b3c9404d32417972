#include <string.h>

#include "command/call.h"
#include "formats/map/map_file.h"

static const es_command_group *const groups[] = {
    &es_measuring_commands, &es_planning_commands, &es_placing_commands,
    &es_record_commands,    &es_report_commands,   &es_coil_commands,
    &es_training_commands,  &es_script_commands,   &es_general_commands,
};

const es_command_group *es_command_group_at(size_t index) {
    return index < sizeof groups / sizeof(const es_command_group *) ? groups[index] : NULL;
}

const es_command *es_command_at(size_t index) {
    for (size_t group = 0; es_command_group_at(group); group++) {
        for (const es_command *command = groups[group]->commands; command->name; command++) {
            if (index-- == 0) {
                return command;
            }
        }
    }
    return NULL;
}

const es_command *es_command_find(const char *name) {
    /* Names of release 1.0 that scripts still use. */
    static const struct {
        const char *former, *present;
    } renamed[] = {{"slip", "mistake"}, {"mend", "correct"}};
    for (size_t i = 0; i < ES_COUNT(renamed); i++) {
        name = strcmp(name, renamed[i].former) == 0 ? renamed[i].present : name;
    }
    const es_command *command = NULL;
    for (size_t i = 0; (command = es_command_at(i)); i++) {
        if (strcmp(command->name, name) == 0) {
            break;
        }
    }
    return command;
}

static es_option from_reading_option(const es_reading_option *reading) {
    const es_value_type type = !reading->value                       ? ES_VALUE_SWITCH
                               : strcmp(reading->value, "FILE") == 0 ? ES_VALUE_PATH
                                                                     : ES_VALUE_TEXT;
    return (es_option){reading->name, reading->value, reading->help, type, .reading = true};
}

bool es_command_option(const es_command *command, size_t index, es_option *option) {
    for (const es_option *own = command->options; own && own->name; own++) {
        if (index-- == 0) {
            *option = *own;
            return true;
        }
    }
    for (size_t i = 0; command->reads_map && es_reading_options[i].name; i++) {
        if (index-- == 0) {
            *option = from_reading_option(&es_reading_options[i]);
            return true;
        }
    }
    if (!command->interactive && index-- == 0) {
        *option = (es_option){.name = "json", .help = "print one JSON object, in SI units"};
        return true;
    }
    *option = (es_option){.name = "help", .help = "show this help"};
    return index == 0;
}

bool es_command_name(size_t index, char name[ES_NAME_SIZE]) {
    const es_command *command = es_command_at(index);
    return command && snprintf(name, ES_NAME_SIZE, "%s", command->name) > 0;
}
