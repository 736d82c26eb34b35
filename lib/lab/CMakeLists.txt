shadelab_module(lab USES core scene io technique analysis render gl cpu measure report)
